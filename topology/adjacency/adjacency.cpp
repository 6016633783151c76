// Builds the tables of adjacency.h from a boundary. The sides of faces are paired into wedges of
// material (sides.h), and each pair becomes a strand. A flood across strands finds the shells, and
// a walk around each vertex its fans.
//
// Counting each strand as an edge and each fan as a vertex makes every shell a manifold, so its
// genus follows from its Euler characteristic. A face with r rings contributes 2 - r to that.

#include "topology/adjacency/adjacency.h"

#include <algorithm>

#include <polychain/error.h>

#include "brep/sides.h"
#include "kernel/support/job.h"
#include "kernel/surface/surface.h"

namespace polychain {

class Adjacency::Builder {
 public:
  Builder(const Boundary& boundary, Adjacency& result)
      : tables_(result.tables_), words_(result.words_) {
    if (boundary.loops().items.size() > detail::id_mask * (tables_.is_flat ? 1 : 2))
      throw LimitError("the boundary has more than 2^28 edges");
    const ExactGeometry geometry{
        [&](std::uint32_t vertex) -> const ExactPoint& { return boundary.point(vertex); },
        [&](std::uint32_t face) { return boundary.plane_of(boundary.faces()[face]); }};
    for (const Face& face : boundary.faces()) {
      for (std::uint32_t i = 0; i < face.loop_count; ++i)
        faces_.rings.push_back(boundary.loops()[face.first_loop + i]);
      faces_.close();
      faces_.join_touching_rings(geometry);
    }
    sides_ = link_sides(faces_, boundary.vertex_count(), geometry);
    number_strands();
    list_rings();
    checkpoint();
    find_shells();
    list_fans(boundary.vertex_count());
  }

 private:
  using enum AdjacencyTables::Name;
  static constexpr std::uint32_t last = AdjacencyTables::last;

  [[nodiscard]] std::uint32_t start_of(std::uint32_t side) const {
    return faces_.rings.items[side];
  }

  void add_strand(std::uint32_t side) {
    const std::uint32_t mate = sides_.mate[side];
    darts_[side] = words_[DartFaces].size();
    if (mate != no_index) darts_[mate] = darts_[side] + 1;
    words_[DartFaces].push_back(sides_.face[side]);
    words_[DartFaces].push_back(mate == no_index ? no_index : sides_.face[mate]);
    if (tables_.layout == Layout::Delta) return;
    words_[DartStarts].push_back(start_of(side));
    words_[DartStarts].push_back(start_of(sides_.next[side]));
  }

  void number_strands() {
    const JaggedArray<std::uint32_t>& by_edge = sides_.by_edge;
    darts_.resize(sides_.face.size());
    std::vector<std::span<const std::uint32_t>> contacts;
    for (std::size_t i = 0; i < by_edge.size(); ++i) {
      if (by_edge[i].size() > 2) {
        contacts.push_back(by_edge[i]);
      } else {
        add_strand(by_edge[i].front());
      }
    }
    tables_.edges = by_edge.size();
    tables_.plain_edges = by_edge.size() - contacts.size();
    for (const auto sides : contacts) add_strand(sides.front());
    words_[ExtraStarts].push_back(tables_.edges);
    for (const auto sides : contacts) {
      for (std::size_t i = 2; i < sides.size(); i += 2) {
        add_strand(sides[i]);
        words_[ExtraEdges].push_back(darts_[sides.front()] / 2);
      }
      words_[ExtraStarts].push_back(tables_.edges + words_[ExtraEdges].size());
    }
  }

  void list_rings() {
    words_[FaceRings] = tables_.layout == Layout::Delta ? faces_.rings.items : darts_;
    for (const std::uint32_t end : std::span(faces_.rings.starts).subspan(1))
      words_[FaceRings][end - 1] |= last;
    for (std::uint32_t face = 0; face <= faces_.size(); ++face)
      words_[FaceStarts].push_back(faces_.first_side(face));
  }

  /// Also starts the Euler characteristic of each shell, with all but its vertices.
  void find_shells() {
    std::vector<std::uint32_t>& shells = words_[FaceShells];
    shells.assign(faces_.size(), no_index);
    std::vector<std::uint32_t> pending;
    const auto reach = [&](std::uint32_t face) {
      if (shells[face] != no_index) return;
      shells[face] = characteristics_.size();
      pending.push_back(face);
    };
    for (std::uint32_t seed = 0; seed < faces_.size(); ++seed) {
      if (shells[seed] != no_index) continue;
      std::int64_t characteristic = 0;
      for (reach(seed); !pending.empty();) {
        const std::uint32_t face = pending.back();
        pending.pop_back();
        characteristic += 2 - std::int64_t{faces_.first_rings[face + 1] - faces_.first_rings[face]};
        for (auto side = faces_.first_side(face); side < faces_.first_side(face + 1); ++side) {
          if (darts_[side] % 2 == 0) --characteristic;
          if (sides_.mate[side] != no_index) reach(sides_.face[sides_.mate[side]]);
        }
      }
      characteristics_.push_back(characteristic);
    }
  }

  /// If a vertex has a single fan, stores the position of each dart in it, counted from 1, in the
  /// spare high bits of its DartStarts word. That saves a query from searching the fan.
  void add_hints(std::span<const std::uint32_t> darts) {
    constexpr std::size_t max_hint = ~std::uint32_t{0} >> detail::id_bits;
    const auto ends_fan = [](std::uint32_t dart) { return (dart & last) != 0; };
    if (tables_.layout == Layout::Delta || std::ranges::count_if(darts, ends_fan) > 1) return;
    for (std::uint32_t i = 0; i < std::min(darts.size(), max_hint); ++i)
      words_[DartStarts][darts[i] & ~last] |= (i + 1) << detail::id_bits;
  }

  /// Each fan is a vertex of its shell, which completes the characteristics.
  void list_fans(std::size_t vertex_count) {
    const auto leaving = group<std::uint32_t>(vertex_count, [&](const auto& add) {
      for (std::uint32_t side = 0; side < darts_.size(); ++side) add(start_of(side), side);
    });
    std::vector<std::uint32_t>& fans = words_[VertexDarts];
    std::vector<bool> is_listed(darts_.size());
    words_[VertexStarts].push_back(0);
    for (std::size_t vertex = 0; vertex < vertex_count; ++vertex) {
      for (const std::uint32_t first : leaving[vertex]) {
        if (is_listed[first]) continue;
        for (auto side = first; side != no_index && !is_listed[side]; side = sides_.turned(side)) {
          is_listed[side] = true;
          fans.push_back(darts_[side]);
        }
        if (tables_.is_flat) fans.push_back(darts_[sides_.previous[first]] ^ 1);
        fans.back() |= last;
        ++characteristics_[words_[FaceShells][sides_.face[first]]];
      }
      add_hints(std::span(fans).subspan(words_[VertexStarts].back()));
      words_[VertexStarts].push_back(fans.size());
    }
    for (const std::int64_t characteristic : characteristics_)
      words_[ShellGenera].push_back(1 - (tables_.is_flat ? characteristic : characteristic / 2));
  }

  AdjacencyTables& tables_;
  std::array<std::vector<std::uint32_t>, Count>& words_;
  RingedFaces faces_;
  LinkedSides sides_;
  std::vector<std::uint32_t> darts_;  // Of each side.
  std::vector<std::int64_t> characteristics_;
};

Adjacency::Adjacency(const Boundary& boundary, Layout layout)
    : tables_{.layout = layout, .is_flat = boundary.dimension() == 2} {
  const Builder builder(boundary, *this);
  for (std::size_t i = 0; i < words_.size(); ++i) {
    words_[i].shrink_to_fit();
    tables_.words[i] = words_[i];
  }
}

}  // namespace polychain
