#include <algorithm>
#include <numeric>
#include <utility>

#include <fmt/format.h>

#include <polychain/error.h>
#include <polychain/topology.h>

#include "brep/assembly/contacts.h"
#include "ops/expression/access.h"
#include "ops/walls/points.h"
#include "topology/adjacency/adjacency_queries.h"
#include "topology/adjacency/topology_data.h"

namespace polychain {
namespace {

using enum AdjacencyTables::Name;

class BuiltData : public detail::TopologyData {
 public:
  BuiltData(std::shared_ptr<const Boundary> boundary, Layout layout)
      : boundary_(std::move(boundary)), adjacency_(*boundary_, layout) {
    tables = adjacency_.tables();
    is_trusted = true;
  }

  [[nodiscard]] ExactPoint point(std::uint32_t vertex) const override {
    return primitive(boundary_->point(vertex));
  }
  [[nodiscard]] ExactPlane plane(std::uint32_t face) const override {
    return primitive(boundary_->plane_of(boundary_->faces()[face]));
  }

 private:
  std::shared_ptr<const Boundary> boundary_;
  Adjacency adjacency_;
};

std::shared_ptr<const Boundary> with_contacts(std::shared_ptr<const Boundary> boundary) {
  std::optional<Boundary> split = split_at_contacts(*boundary);
  if (!split) return boundary;
  return std::make_shared<const Boundary>(std::move(*split));
}

struct BoundsCheck {
  void operator()(const AdjacencyTables& tables, AdjacencyTables::Name table, std::size_t first,
                  std::size_t count) const {
    if (first + count > tables.words[table].size()) throw_damaged_topology();
  }
};

[[noreturn, gnu::cold]] void throw_out_of_range(const char* kind, std::uint32_t index,
                                                std::size_t count) {
  throw InputError(fmt::format("there is no {} {}: the topology has {}", kind, index, count));
}

template <class Id>
std::uint32_t checked(const char* kind, Id id, std::size_t count) {
  const auto index = static_cast<std::uint32_t>(id);
  if (index >= count) throw_out_of_range(kind, index, count);
  return index;
}

std::uint32_t index_of(const Topology& topology, Topology::Vertex vertex) {
  return checked("vertex", vertex, topology.vertex_count());
}
std::uint32_t index_of(const Topology& topology, Topology::Edge edge) {
  return checked("edge", edge, topology.edge_count());
}
std::uint32_t index_of(const Topology& topology, Topology::Face face) {
  return checked("face", face, topology.face_count());
}

/// Calls `query` with the AdjacencyQueries for the data's layout, which check bounds unless the
/// data is trusted.
auto ask(const detail::TopologyData& data, const auto& query) {
  const AdjacencyTables& tables = data.tables;
  if (tables.layout == Layout::Symmetric) {
    return data.is_trusted ? query(AdjacencyQueries<Layout::Symmetric>(tables))
                           : query(AdjacencyQueries<Layout::Symmetric, BoundsCheck>(tables));
  }
  return data.is_trusted ? query(AdjacencyQueries<Layout::Delta>(tables))
                         : query(AdjacencyQueries<Layout::Delta, BoundsCheck>(tables));
}

}  // namespace

Topology::Topology(const Solid& solid, Layout layout)
    : Topology(std::make_shared<BuiltData>(with_contacts(boundary_of(solid)), layout)) {}

Topology::Topology(std::shared_ptr<const Data> data) : data_(std::move(data)) {
  const AdjacencyTables& tables = data_->tables;
  // The shortcuts check nothing, and take every edge to have two faces.
  if (!data_->is_trusted || tables.is_flat || tables.plain_edges != tables.edges) return;
  const bool is_symmetric = tables.layout == Layout::Symmetric;
  const auto& words = tables.words;
  fast_ = {.vertex_starts = words[VertexStarts].data(),
           .vertex_darts = words[VertexDarts].data(),
           .face_starts = words[FaceStarts].data(),
           .face_rings = words[FaceRings].data(),
           .dart_faces = words[DartFaces].data(),
           .dart_starts = is_symmetric ? words[DartStarts].data() : nullptr};
  for (const Query query : {VV, VE, VF, EV, EE, EF, FV, FE, FF}) {
    if (is_symmetric || query == VE || query == VF || query == EF || query == FV)
      fast_.limits[query] = query < EV ? vertex_count() : query < FV ? edge_count() : face_count();
  }
}

Layout Topology::layout() const { return data_->tables.layout; }
std::size_t Topology::vertex_count() const { return data_->tables.words[VertexStarts].size() - 1; }
std::size_t Topology::edge_count() const { return data_->tables.edges; }
std::size_t Topology::face_count() const { return data_->tables.words[FaceShells].size(); }
std::size_t Topology::shell_count() const { return data_->tables.words[ShellGenera].size(); }

detail::Gathered Topology::gather(Query query, Word number) const {
  const Word i = query < EV   ? index_of(*this, Vertex{number})
                 : query < FV ? index_of(*this, Edge{number})
                              : index_of(*this, Face{number});
  thread_local std::vector<Word> scratch;
  std::vector<Word>& ids = scratch;
  ids.clear();
  const auto add = [&ids](Word id) { ids.push_back(id); };
  ask(*data_, [&](const auto& queries) {
    if (query == VV) queries.vertex_vertices(i, add);
    if (query == VE) queries.vertex_edges(i, add);
    if (query == VF) queries.vertex_faces(i, add);
    if (query == EE) queries.edge_edges(i, add);
    if (query == EF) queries.edge_faces(i, add);
    if (query == FV) queries.face_vertices(i, add);
    if (query == FE) queries.face_edges(i, add);
    if (query == FF) queries.face_faces(i, add);
  });
  detail::Gathered gathered{std::make_unique_for_overwrite<Word[]>(ids.size()), ids.size()};
  std::ranges::copy(ids, gathered.ids.get());
  return gathered;
}

std::array<Topology::Vertex, 2> Topology::find_ends(Edge edge) const {
  const auto [start, end] = ask(
      *data_, [&](const auto& queries) { return queries.edge_vertices(index_of(*this, edge)); });
  return {Vertex{start}, Vertex{end}};
}

std::vector<std::vector<Topology::Vertex>> Topology::rings(Face face) const {
  return ask(*data_, [index = index_of(*this, face)](const auto& queries) {
    std::vector<std::vector<Vertex>> rings;
    bool starts_ring = true;
    queries.face_rings(index, [&](std::uint32_t vertex, bool ends_ring) {
      if (std::exchange(starts_ring, ends_ring)) rings.emplace_back();
      rings.back().push_back(Vertex{vertex});
    });
    return rings;
  });
}

Point Topology::point(Vertex vertex) const {
  return coordinates_of(data_->point(index_of(*this, vertex)));
}

Topology::Plane Topology::plane(Face face) const {
  const ExactPlane row = data_->plane(index_of(*this, face));
  return {coordinates_of({row[0], row[1], row[2], 1}), -Number(Rational(row[3]))};
}

Topology::Shell Topology::shell(Face face) const {
  return Shell{data_->tables.words[FaceShells][index_of(*this, face)]};
}

std::size_t Topology::genus(Shell shell) const {
  return data_->tables.words[ShellGenera][checked("shell", shell, shell_count())];
}

std::size_t Topology::genus() const {
  const auto genera = data_->tables.words[ShellGenera];
  return std::accumulate(genera.begin(), genera.end(), std::size_t{0});
}

}  // namespace polychain
