// STEP's solids are manifolds, so one that touches itself is written as if it just did not. Each
// pair of sides that bound a wedge of material is an edge of its own, and each fan of faces has its
// own vertex. The exception is a face whose rings touch: they share that vertex, since readers take
// two vertices at one point of a face for a crossing.
#include "io/step/brep_entities.h"

#include <algorithm>
#include <utility>

#include "brep/crossings/spacing.h"
#include "kernel/support/disjoint_sets.h"
#include "kernel/surface/surface.h"
#include "shapes/bodies/lumps.h"

namespace polychain::step {
namespace {

/// Unlike direction_of(), it works where squares underflow, and is a direction also for zero.
Vec3 unit_vector(const Vec3& v) {
  const double scale = max_norm(v);
  if (scale == 0) return {1, 0, 0};
  return direction_of({v[0] / scale, v[1] / scale, v[2] / scale});
}

/// For each side, the first side that starts at the same vertex of the file.
std::vector<std::uint32_t> first_corners(const FacedSurface& surface) {
  const LinkedSides& sides = surface.sides;
  DisjointSets corners(sides.mate.size());
  std::vector<std::uint32_t> latest(surface.vertices.size(), no_index);
  for (std::uint32_t side = 0; side < sides.mate.size(); ++side) {
    corners.unite(side, sides.turned(side));
    const std::uint32_t before = std::exchange(latest[surface.faces.rings.items[side]], side);
    if (before != no_index && sides.face[before] == sides.face[side]) corners.unite(before, side);
  }
  return std::move(corners).names();
}

class BrepWriter {
 public:
  BrepWriter(ExchangeFile& file, const CadFaces& faces)
      : file_(file),
        faces_(faces),
        surface_(faces.surface),
        first_corners_(first_corners(surface_)),
        points_(surface_.vertices.size()),
        vertices_(first_corners_.size()),
        edges_(first_corners_.size()) {}

  BrepEntities add_solid(const Lump& lump, std::string_view name) {
    BrepEntities result{};
    const Entity outer = add_shell(lump[0], true, result);
    // The shell of a void faces away from the void's own inside, and is then used reversed.
    std::vector<Entity> voids;
    for (std::size_t i = 1; i < lump.size(); ++i)
      voids.push_back(
          file_.add("ORIENTED_CLOSED_SHELL('',*,#{},.F.)", add_shell(lump[i], false, result)));
    result.solid = voids.empty()
                       ? file_.add("MANIFOLD_SOLID_BREP({},#{})", text(name), outer)
                       : file_.add("BREP_WITH_VOIDS({},#{},{})", text(name), outer, list(voids));
    return result;
  }

 private:
  static char sense(bool is_forward) { return is_forward ? 'T' : 'F'; }
  [[nodiscard]] std::uint32_t start_of(std::uint32_t side) const {
    return surface_.faces.rings.items[side];
  }

  Entity add_direction(const Vec3& along) {
    return file_.add("DIRECTION('',{})", reals(unit_vector(along)));
  }

  Entity point_at(std::uint32_t side) {
    Entity& point = points_[start_of(side)];
    if (point == 0)
      point = file_.add("CARTESIAN_POINT('',{})", reals(surface_.vertices[start_of(side)]));
    return point;
  }

  Entity vertex_at(std::uint32_t side) {
    Entity& vertex = vertices_[first_corners_[side]];
    if (vertex == 0) vertex = file_.add("VERTEX_POINT('',#{})", point_at(side));
    return vertex;
  }

  /// The edge that runs along a side.
  Entity edge_along(std::uint32_t side) {
    if (edges_[side] != 0) return edges_[side];
    const std::uint32_t next = surface_.sides.next[side];
    const Entity from = vertex_at(side);
    const Entity to = vertex_at(next);
    const Vec3 step = surface_.vertices[start_of(next)] - surface_.vertices[start_of(side)];
    const Entity vector = file_.add("VECTOR('',#{},1.)", add_direction(step));
    const Entity line = file_.add("LINE('',#{},#{})", point_at(side), vector);
    return edges_[side] = file_.add("EDGE_CURVE('',#{},#{},#{},.T.)", from, to, line);
  }

  Entity add_loop(std::uint32_t ring) {
    const std::vector<std::uint32_t>& starts = surface_.faces.rings.starts;
    std::vector<Entity> uses;
    for (std::uint32_t side = starts[ring]; side < starts[ring + 1]; ++side) {
      const std::uint32_t first = std::min(side, surface_.sides.mate[side]);
      uses.push_back(
          file_.add("ORIENTED_EDGE('',*,*,#{},.{}.)", edge_along(first), sense(first == side)));
    }
    return file_.add("EDGE_LOOP('',{})", list(uses));
  }

  Entity add_plane(std::uint32_t face) {
    std::array<double, 4> row{};
    approximate_row(surface_.geometry.plane(face), row);
    const Vec3 normal{row[0], row[1], row[2]};
    Vec3 across{};
    across[(main_axis(normal) + 2) % 3] = 1;
    const Entity origin = point_at(surface_.faces.first_side(face));
    const Entity axis = add_direction(normal);
    const Entity reference = add_direction(cross(across, normal));
    return file_.add("PLANE('',#{})",
                     file_.add("AXIS2_PLACEMENT_3D('',#{},#{},#{})", origin, axis, reference));
  }

  Entity add_shell(std::span<const std::uint32_t> shell, bool is_forward, BrepEntities& result) {
    const std::vector<std::uint32_t>& first_rings = surface_.faces.first_rings;
    std::vector<Entity> entities;
    for (const std::uint32_t face : shell) {
      std::vector<Entity> bounds;
      for (std::uint32_t ring = first_rings[face]; ring < first_rings[face + 1]; ++ring) {
        const std::string_view kind = bounds.empty() ? "FACE_OUTER_BOUND" : "FACE_BOUND";
        bounds.push_back(file_.add("{}('',#{},.{}.)", kind, add_loop(ring), sense(is_forward)));
      }
      const std::uint32_t label = faces_.face_labels[face];
      entities.push_back(file_.add("ADVANCED_FACE({},{},#{},.{}.)", text(faces_.labels[label].name),
                                   list(bounds), add_plane(face), sense(is_forward)));
      result.faces.push_back({entities.back(), label});
    }
    return file_.add("CLOSED_SHELL('',{})", list(entities));
  }

  ExchangeFile& file_;
  const CadFaces& faces_;
  const FacedSurface& surface_;
  std::vector<std::uint32_t> first_corners_;
  std::vector<Entity> points_;    // By vertex.
  std::vector<Entity> vertices_;  // By first corner.
  std::vector<Entity> edges_;     // By the first of two mates.
};

}  // namespace

std::vector<BrepEntities> add_solids(ExchangeFile& file, const CadFaces& faces,
                                     std::string_view name) {
  BrepWriter writer(file, faces);
  std::vector<BrepEntities> solids;
  for (const Lump& lump : lumps_of(faces.surface)) solids.push_back(writer.add_solid(lump, name));
  return solids;
}

}  // namespace polychain::step
