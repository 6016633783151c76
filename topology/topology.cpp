#include <numeric>
#include <utility>

#include <fmt/core.h>

#include <polychain/error.h>
#include <polychain/topology.h>

#include "brep/adjacency_queries.h"
#include "ops/access.h"
#include "topology/points.h"
#include "topology/topology_data.h"

namespace polychain {
namespace {

using enum AdjacencyTables::Name;

class BuiltData : public Topology::Data {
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

/// Out of line, so that the usual case keeps its registers.
template <class Query>
[[gnu::noinline]] auto ask_otherwise(const Topology::Data& data, Query query) {
  if (data.is_trusted) return query(AdjacencyQueries<Layout::Delta>(data.tables));
  if (data.tables.layout == Layout::Delta)
    return query(AdjacencyQueries<Layout::Delta, BoundsCheck>(data.tables));
  return query(AdjacencyQueries<Layout::Symmetric, BoundsCheck>(data.tables));
}

template <class Query>
auto ask(const Topology::Data& data, Query query) {
  if (data.is_trusted && data.tables.layout == Layout::Symmetric) [[likely]]
    return query(AdjacencyQueries<Layout::Symmetric>(data.tables));
  return ask_otherwise(data, query);
}

/// The answers of `query(queries, index, emit)`.
template <class Id, class Query>
IdList<Id> collect(const Topology::Data& data, std::uint32_t index, Query query) {
  return ask(data, [index, query](const auto& queries) {
    IdList<Id> ids;
    query(queries, index, [&ids](std::uint32_t id) { ids.push_back(Id{id}); });
    return ids;
  });
}

}  // namespace

Topology::Topology(const Solid& solid, Layout layout)
    : data_(std::make_shared<BuiltData>(boundary_of(solid), layout)) {}

Topology::Topology(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

Layout Topology::layout() const { return data_->tables.layout; }
std::size_t Topology::vertex_count() const { return data_->tables.words[VertexStarts].size() - 1; }
std::size_t Topology::edge_count() const { return data_->tables.edges; }
std::size_t Topology::face_count() const { return data_->tables.words[FaceShells].size(); }
std::size_t Topology::shell_count() const { return data_->tables.words[ShellGenera].size(); }

IdList<Topology::Vertex> Topology::vertices(Vertex vertex) const {
  return collect<Vertex>(*data_, index_of(*this, vertex),
                         [](const auto& q, auto... args) { q.vertex_vertices(args...); });
}

IdList<Topology::Edge> Topology::edges(Vertex vertex) const {
  return collect<Edge>(*data_, index_of(*this, vertex),
                       [](const auto& q, auto... args) { q.vertex_edges(args...); });
}

IdList<Topology::Face> Topology::faces(Vertex vertex) const {
  return collect<Face>(*data_, index_of(*this, vertex),
                       [](const auto& q, auto... args) { q.vertex_faces(args...); });
}

std::array<Topology::Vertex, 2> Topology::vertices(Edge edge) const {
  const auto [start, end] = ask(
      *data_, [index = index_of(*this, edge)](const auto& q) { return q.edge_vertices(index); });
  return {Vertex{start}, Vertex{end}};
}

IdList<Topology::Edge> Topology::edges(Edge edge) const {
  return collect<Edge>(*data_, index_of(*this, edge),
                       [](const auto& q, auto... args) { q.edge_edges(args...); });
}

IdList<Topology::Face> Topology::faces(Edge edge) const {
  return collect<Face>(*data_, index_of(*this, edge),
                       [](const auto& q, auto... args) { q.edge_faces(args...); });
}

IdList<Topology::Vertex> Topology::vertices(Face face) const {
  return collect<Vertex>(*data_, index_of(*this, face),
                         [](const auto& q, auto... args) { q.face_vertices(args...); });
}

IdList<Topology::Edge> Topology::edges(Face face) const {
  return collect<Edge>(*data_, index_of(*this, face),
                       [](const auto& q, auto... args) { q.face_edges(args...); });
}

IdList<Topology::Face> Topology::faces(Face face) const {
  return collect<Face>(*data_, index_of(*this, face),
                       [](const auto& q, auto... args) { q.face_faces(args...); });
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
