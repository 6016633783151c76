// Navigation in the dual half-edge structure, after Boguslawski, Balak and Gold, "Database Storage
// and Transparent Memory Loading of Big Spatial Datasets Implemented with the Dual Half-Edge Data
// Structure".
//
// Each volume is a closed surface of primal half-edges. Each of those has a dual half-edge that
// leads through its face, so a dual vertex is a volume and a dual edge is a face. All moves are
// composed of the links in HalfEdgeRecord. Ids come from callers and from stores, so every lookup
// is checked.
#include <algorithm>
#include <map>
#include <utility>

#include <fmt/format.h>

#include <polychain/cell_complex.h>
#include <polychain/error.h>

#include "io/text/json.h"
#include "kernel/support/job.h"
#include "ops/expression/access.h"
#include "ops/walls/points.h"
#include "shapes/repair/edge_table.h"
#include "topology/complex/complex_records.h"

namespace polychain {
namespace {

using Volume = CellComplex::Volume;
using HalfEdge = CellComplex::HalfEdge;

template <class Id>
RecordId raw(Id id) {
  return static_cast<RecordId>(id);
}

template <class Id>
[[noreturn]] void throw_unknown(const char* kind, Id id) {
  throw InputError(fmt::format("the complex has no {} {}", kind, raw(id)));
}

/// A pointer that keeps the block of the record in memory.
template <class Record, class Id>
std::shared_ptr<const Record> fetch(const ComplexRecords& records,
                                    std::vector<Record> VolumeBlock::*table, const char* kind,
                                    Id id) {
  auto block = records.block(home_of(raw(id)));
  const std::uint32_t position = position_of(raw(id));
  if (!block || position >= ((*block).*table).size()) throw_unknown(kind, id);
  const Record* record = &((*block).*table)[position];
  return {std::move(block), record};
}

auto record_of(const ComplexRecords& records, HalfEdge half_edge) {
  return fetch(records, &VolumeBlock::half_edges, "half-edge", half_edge);
}

auto record_of(const ComplexRecords& records, CellComplex::Vertex vertex) {
  return fetch(records, &VolumeBlock::points, "vertex", vertex);
}

auto record_of(const ComplexRecords& records, CellComplex::Edge edge) {
  auto record = fetch(records, &VolumeBlock::half_edges, "edge", edge);
  if (raw(edge) % 2 != 0 || record->edge != raw(edge)) throw_unknown("edge", edge);
  return record;
}

auto record_of(const ComplexRecords& records, CellComplex::Face face) {
  auto record = fetch(records, &VolumeBlock::faces, "face", face);
  if (record->id != face) throw_unknown("face", face);
  return record;
}

auto record_of(const ComplexRecords& records, Volume volume) {
  if (volume == CellComplex::outside) throw InputError("the outside is unbounded");
  auto block = records.block(volume);
  if (!block) throw_unknown("volume", volume);
  return block;
}

void require_known(const ComplexRecords& records, CellComplex::Entity entity) {
  if (entity == CellComplex::Entity(CellComplex::outside)) return;
  std::visit([&](auto id) { static_cast<void>(record_of(records, id)); }, entity);
}

HalfEdge primal_of(HalfEdge half_edge) { return HalfEdge{raw(half_edge) & ~RecordId{1}}; }
HalfEdge dual_of(HalfEdge half_edge) { return HalfEdge{raw(half_edge) | 1}; }

/// Calls `visit(volume, block)` for each block.
void for_each_block(const ComplexRecords& records, const auto& visit) {
  for (const Volume volume : records.volumes()) {
    checkpoint();
    visit(volume, *record_of(records, volume));
  }
}

/// Calls `visit(face, other)` for each face of a volume.
void for_each_face(const ComplexRecords& records, Volume volume, const auto& visit) {
  if (volume != CellComplex::outside) {
    const auto block = record_of(records, volume);
    for (const FaceRecord& face : block->faces) visit(face, face.behind);
    return;
  }
  for_each_block(records, [&](Volume inner, const VolumeBlock& block) {
    for (const FaceRecord& face : block.faces) {
      if (face.behind == CellComplex::outside) visit(face, inner);
    }
  });
}

template <class Id>
std::vector<Id> sorted_set(std::vector<Id> ids) {
  std::ranges::sort(ids);
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  return ids;
}

}  // namespace

CellComplex::CellComplex(std::shared_ptr<ComplexRecords> records) : records_(std::move(records)) {}

HalfEdge CellComplex::sym(HalfEdge half_edge) const {
  return HalfEdge{record_of(*records_, half_edge)->s};
}

HalfEdge CellComplex::next_v(HalfEdge half_edge) const {
  return HalfEdge{record_of(*records_, half_edge)->nv};
}

HalfEdge CellComplex::next_f(HalfEdge half_edge) const {
  return HalfEdge{record_of(*records_, half_edge)->nf};
}

HalfEdge CellComplex::dual(HalfEdge half_edge) const {
  return is_dual(half_edge) ? primal_of(half_edge) : dual_of(half_edge);
}

HalfEdge CellComplex::next_e(HalfEdge half_edge) const { return dual(next_f(dual(half_edge))); }

HalfEdge CellComplex::adjacent(HalfEdge half_edge) const { return sym(next_e(half_edge)); }

bool CellComplex::is_dual(HalfEdge half_edge) const {
  static_cast<void>(record_of(*records_, half_edge));
  return half_edge == dual_of(half_edge);
}

CellComplex::Vertex CellComplex::vertex(HalfEdge half_edge) const {
  return Vertex{record_of(*records_, primal_of(half_edge))->v};
}

CellComplex::Edge CellComplex::edge(HalfEdge half_edge) const {
  return Edge{record_of(*records_, primal_of(half_edge))->edge};
}

CellComplex::Face CellComplex::face(HalfEdge half_edge) const {
  return Face{record_of(*records_, dual_of(half_edge))->edge};
}

Volume CellComplex::volume(HalfEdge half_edge) const {
  return Volume{record_of(*records_, dual_of(half_edge))->v};
}

HalfEdge CellComplex::half_edge(Edge edge) const {
  return HalfEdge{record_of(*records_, edge)->edge};
}

std::vector<HalfEdge> CellComplex::rings(Face face) const {
  return record_of(*records_, face)->rings;
}

std::vector<Volume> CellComplex::volumes() const { return records_->volumes(); }

std::vector<CellComplex::Face> CellComplex::faces() const {
  std::vector<Face> faces;
  for_each_block(*records_, [&](Volume volume, const VolumeBlock& block) {
    for (const FaceRecord& face : block.faces) {
      if (home_of(raw(face.id)) == volume) faces.push_back(face.id);
    }
  });
  return faces;
}

std::vector<CellComplex::Edge> CellComplex::edges() const {
  std::vector<Edge> edges;
  for_each_block(*records_, [&](Volume volume, const VolumeBlock& block) {
    for (std::uint32_t i = 0; i < block.half_edges.size(); i += 2) {
      const RecordId id = record_id(volume, i);
      if (block.half_edges[i].edge == id) edges.push_back(Edge{id});
    }
  });
  return edges;
}

std::vector<CellComplex::Vertex> CellComplex::vertices() const {
  std::vector<Vertex> vertices;
  for_each_block(*records_, [&](Volume volume, const VolumeBlock& block) {
    for (std::uint32_t i = 0; i < block.points.size(); ++i)
      vertices.push_back(Vertex{record_id(volume, i)});
  });
  return vertices;
}

std::vector<CellComplex::Face> CellComplex::faces(Volume volume) const {
  std::vector<Face> faces;
  for_each_face(*records_, volume,
                [&](const FaceRecord& face, Volume) { faces.push_back(face.id); });
  return sorted_set(std::move(faces));
}

std::vector<CellComplex::Edge> CellComplex::edges(Volume volume) const {
  std::vector<Edge> edges;
  const auto add_from = [&](Volume, const VolumeBlock& block) {
    for (std::size_t i = 0; i < block.half_edges.size(); i += 2) {
      if (block.half_edges[i + 1].v == raw(volume)) edges.push_back(Edge{block.half_edges[i].edge});
    }
  };
  if (volume == outside) {
    for_each_block(*records_, add_from);
  } else {
    add_from(volume, *record_of(*records_, volume));
  }
  return sorted_set(std::move(edges));
}

std::vector<CellComplex::Neighbour> CellComplex::neighbours(Volume volume) const {
  std::map<Volume, Neighbour> by_volume;
  for_each_face(*records_, volume, [&](const FaceRecord& face, Volume other) {
    Neighbour& neighbour = by_volume[other];
    neighbour.volume = other;
    neighbour.area += face.area;
    neighbour.faces.push_back(face.id);
  });
  std::vector<Neighbour> neighbours;
  neighbours.reserve(by_volume.size());
  for (auto& entry : by_volume) neighbours.push_back(std::move(entry.second));
  return neighbours;
}

std::optional<Volume> CellComplex::find(std::string_view name) const {
  return name == outside_name ? outside : records_->find(name);
}

std::string CellComplex::name(Volume volume) const {
  return volume == outside ? std::string(outside_name) : record_of(*records_, volume)->name;
}

std::array<Volume, 2> CellComplex::volumes(Face face) const {
  return {home_of(raw(face)), record_of(*records_, face)->behind};
}

std::array<CellComplex::Vertex, 2> CellComplex::vertices(Edge edge) const {
  const auto record = record_of(*records_, edge);
  return {Vertex{record->v}, vertex(HalfEdge{record->s})};
}

Point CellComplex::point(Vertex vertex) const {
  return coordinates_of(*record_of(*records_, vertex));
}

double CellComplex::area(Face face) const { return record_of(*records_, face)->area; }

Vec3 CellComplex::center(Face face) const { return record_of(*records_, face)->centre; }

Vec3 CellComplex::center(Volume volume) const { return record_of(*records_, volume)->centre; }

Solid CellComplex::solid(Volume volume, const Space& space) const {
  RowNumbering points;
  const auto start_of = [&](HalfEdge h) { return points.number(*record_of(*records_, vertex(h))); };
  JaggedArray<std::uint32_t> rings;
  const auto block = record_of(*records_, volume);
  for (const FaceRecord& face : block->faces) {
    for (const HalfEdge first : face.rings) {
      rings.items.push_back(start_of(first));
      for (HalfEdge h = next_f(first); h != first; h = next_f(h))
        rings.items.push_back(start_of(h));
      rings.close();
    }
  }
  if (!is_balanced(rings, points.size()))
    throw InputError(fmt::format("the complex is damaged: volume {} is not closed", raw(volume)));
  // Triangulate each ring as a fan. Triangles that reach beyond a face or into its holes cancel in
  // the winding number.
  JaggedArray<std::uint32_t> triangles;
  for (std::size_t i = 0; i < rings.size(); ++i) {
    const auto ring = rings[i];
    for (std::size_t j = 2; j < ring.size(); ++j) {
      if (plane_through(points[ring[0]], points[ring[j - 1]], points[ring[j]]) != ExactPlane{})
        triangles.push_back({ring[0], ring[j - 1], ring[j]});
    }
  }
  return solid_from(
      std::make_shared<Surface>(3, Surface::Fill::NonZero, points.rows(), std::move(triangles)),
      space);
}

std::string CellComplex::attributes(Entity entity) const {
  require_known(*records_, entity);
  return records_->attributes(entity).value_or("{}");
}

void CellComplex::set_attributes(Entity entity, std::string json) {
  require_known(*records_, entity);
  require_json_object(json);
  records_->set_attributes(entity, std::move(json));
}

}  // namespace polychain
