// What touches what on the boundary of one solid.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <vector>

#include <polychain/id_list.h>
#include <polychain/number.h>
#include <polychain/solid.h>

namespace polychain {

namespace detail {
struct TopologyData;
}

/// Which relations a Topology stores. Both give the same answers under the same numbers.
enum class Layout {
  Symmetric,  ///< V→E, E→V, E→F and F→E: 8 references per edge.
  Delta,      ///< F→V, V→E and E→F: 6 references per edge, and slower.
};

struct MappingOptions {
  /// Whether to read the whole file once and compare its checksum. Without that, opening takes
  /// constant time, and damage gives InputError from a query or a wrong answer, but no crash.
  bool verify = true;
};

/// The vertices, edges and faces of a solid's canonical boundary, each numbered from 0.
///
/// Faces are maximal and may have holes. Each point is one vertex and each segment one edge, also
/// where the solid touches itself. A 2D solid is its own faces, and its edges have one face each.
/// Cycles run counter-clockwise seen from outside. A query takes time that depends only on the
/// neighbourhood, and throws InputError for a number out of range.
///
/// A topology is immutable, cheap to copy and safe to share between threads. It does not need its
/// solid any more. The numbers may change between releases, but those of a saved file do not.
class Topology {
 public:
  enum class Vertex : std::uint32_t {};
  enum class Edge : std::uint32_t {};
  enum class Face : std::uint32_t {};
  enum class Shell : std::uint32_t {};

  /// The plane normal . x = offset in coprime integers. The normal points out of the solid.
  struct Plane {
    Point normal;
    Number offset;

    friend bool operator==(const Plane&, const Plane&) = default;
  };

  /// Evaluates the solid.
  /// \throws UnboundedError; DimensionError outside 2D and 3D; LimitError beyond 2^28 edges.
  explicit Topology(const Solid& solid, Layout layout = Layout::Symmetric);

  /// Writes everything, exact points and planes included. The file appears whole or not at all.
  /// \throws FileError
  void save(const std::filesystem::path& path) const;
  /// Maps a saved file into memory. It must not be changed in place while it is in use.
  /// \throws FileError; InputError if it is damaged, of another kind or of a later version.
  [[nodiscard]] static Topology open(const std::filesystem::path& path,
                                     const MappingOptions& options = {});

  [[nodiscard]] Layout layout() const;
  [[nodiscard]] std::size_t vertex_count() const;
  [[nodiscard]] std::size_t edge_count() const;
  [[nodiscard]] std::size_t face_count() const;

  // Around a vertex, face i lies between edge i and edge i + 1, and edge i leads to vertex i. Where
  // the solid touches itself, the fans follow each other, with each edge once.
  [[nodiscard]] IdList<Vertex> vertices(Vertex vertex) const;
  [[nodiscard]] IdList<Edge> edges(Vertex vertex) const;
  /// A face comes once for each corner that it has here.
  [[nodiscard]] IdList<Face> faces(Vertex vertex) const;

  /// The start and the end.
  [[nodiscard]] std::array<Vertex, 2> vertices(Edge edge) const;
  /// For each pair of its faces, the edges next to it in them: at the start in the left and the
  /// right face, then at the end in the right and the left face. In 2D, the two in its one face.
  [[nodiscard]] IdList<Edge, 4> edges(Edge edge) const;
  /// The left face and the right. Where the solid touches itself, such a pair for each wedge of
  /// material, counter-clockwise looking from the start to the end.
  [[nodiscard]] IdList<Face> faces(Edge edge) const;

  // Around a face, ring after ring. Edge i starts at vertex i.
  [[nodiscard]] IdList<Vertex> vertices(Face face) const;
  [[nodiscard]] IdList<Edge> edges(Face face) const;
  /// For each of its edges, the other faces of that edge.
  [[nodiscard]] IdList<Face> faces(Face face) const;

  /// The outer ring, then the holes, all with the face on their left. Borders that touch in a
  /// vertex are one ring, which passes that vertex more than once.
  [[nodiscard]] std::vector<std::vector<Vertex>> rings(Face face) const;
  /// Has three coordinates; in 2D, z is 0.
  [[nodiscard]] Point point(Vertex vertex) const;
  /// In 2D, the plane z = 0.
  [[nodiscard]] Plane plane(Face face) const;

  /// Shells are the closed surfaces that remain once wedges of material that share only an edge or
  /// a vertex are parted. In 2D, each face is a shell, and its genus is the number of its holes.
  [[nodiscard]] std::size_t shell_count() const;
  [[nodiscard]] Shell shell(Face face) const;
  [[nodiscard]] std::size_t genus(Shell shell) const;
  /// The sum over all shells.
  [[nodiscard]] std::size_t genus() const;

 private:
  using Data = detail::TopologyData;
  using Word = std::uint32_t;
  enum Query { VV, VE, VF, EV, EE, EF, FV, FE, FF };

  /// The tables, for the queries whose answers can be read off them.
  struct Shortcuts {
    std::array<Word, 9> limits{};  ///< For each query, the numbers below this may take a shortcut.
    const Word* vertex_starts = nullptr;
    const Word* vertex_darts = nullptr;
    const Word* face_starts = nullptr;
    const Word* face_rings = nullptr;
    const Word* dart_faces = nullptr;
    const Word* dart_starts = nullptr;
  };

  explicit Topology(std::shared_ptr<const Data> data);

  /// Answers any query, and checks the number.
  [[nodiscard]] detail::Gathered gather(Query query, Word number) const;
  [[nodiscard]] std::array<Vertex, 2> find_ends(Edge edge) const;

  template <class Id, Query query>
  [[nodiscard]] IdList<Id> around(auto entity, detail::Decoding decode) const {
    const auto i = static_cast<Word>(entity);
    if (i >= fast_.limits[query]) [[unlikely]]
      return IdList<Id>(gather(query, i));
    const Word* range = (query < EV ? fast_.vertex_starts : fast_.face_starts) + i;
    const Word* items = query < EV ? fast_.vertex_darts : fast_.face_rings;
    return {items + range[0], range[1] - range[0], decode};
  }

  std::shared_ptr<const Data> data_;
  Shortcuts fast_;
};

// The shortcuts. docs/topology.md describes the tables.

inline IdList<Topology::Vertex> Topology::vertices(Vertex vertex) const {
  return around<Vertex, VV>(vertex, {.table = fast_.dart_starts, .flip = 1});
}
inline IdList<Topology::Edge> Topology::edges(Vertex vertex) const {
  return around<Edge, VE>(vertex, {.shift = 1});
}
inline IdList<Topology::Face> Topology::faces(Vertex vertex) const {
  return around<Face, VF>(vertex, {.table = fast_.dart_faces});
}
inline IdList<Topology::Vertex> Topology::vertices(Face face) const {
  return around<Vertex, FV>(face, {.table = fast_.dart_starts});
}
inline IdList<Topology::Edge> Topology::edges(Face face) const {
  return around<Edge, FE>(face, {.shift = 1});
}
inline IdList<Topology::Face> Topology::faces(Face face) const {
  return around<Face, FF>(face, {.table = fast_.dart_faces, .flip = 1});
}

inline std::array<Topology::Vertex, 2> Topology::vertices(Edge edge) const {
  const std::size_t i = static_cast<Word>(edge);
  if (i >= fast_.limits[EV]) [[unlikely]]
    return find_ends(edge);
  const Word* ends = fast_.dart_starts + 2 * i;
  return {Vertex{ends[0] & detail::id_mask}, Vertex{ends[1] & detail::id_mask}};
}

inline IdList<Topology::Face> Topology::faces(Edge edge) const {
  const auto i = static_cast<Word>(edge);
  if (i >= fast_.limits[EF]) [[unlikely]]
    return IdList<Face>(gather(EF, i));
  return {fast_.dart_faces + 2 * std::size_t{i}, 2, {}};
}

inline IdList<Topology::Edge, 4> Topology::edges(Edge edge) const {
  const auto i = static_cast<Word>(edge);
  const auto wings = [this](Word start) -> std::array<Word, 2> {
    const Word* range = fast_.vertex_starts + (start & detail::id_mask);
    const Word first = range[0];
    const Word last = range[1] - 1;
    const Word at = first + (start >> detail::id_bits) - 1;
    return {fast_.vertex_darts[at == last ? first : at + 1],
            fast_.vertex_darts[at == first ? last : at - 1]};
  };
  if (i < fast_.limits[EE]) [[likely]] {
    const Word* ends = fast_.dart_starts + 2 * std::size_t{i};
    if (ends[0] > detail::id_mask && ends[1] > detail::id_mask) [[likely]] {
      const auto [a, b] = wings(ends[0]);
      const auto [c, d] = wings(ends[1]);
      return {{a, b, c, d}, {.shift = 1}};
    }
  }
  return IdList<Edge, 4>(gather(EE, i));
}

}  // namespace polychain
