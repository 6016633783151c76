// The input of a BSP build: its instances, placed and numbered.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "bsp/scene/facet_rows.h"
#include "bsp/scene/plane.h"
#include "kernel/geometry/float_box.h"

namespace polychain {

/// The vertices of a facet under their numbers in the scene, counter-clockwise from outside.
class FacetVertices {
 public:
  FacetVertices(std::span<const std::uint32_t> own, std::uint32_t first, bool mirrored)
      : own_(own), first_(first), mirrored_(mirrored) {}

  [[nodiscard]] std::size_t size() const { return own_.size(); }
  [[nodiscard]] std::uint32_t operator[](std::size_t i) const {
    return first_ + own_[mirrored_ ? own_.size() - 1 - i : i];
  }

 private:
  std::span<const std::uint32_t> own_;
  std::uint32_t first_;
  bool mirrored_;
};

/// The instances of one expression in their places, with vertices and facets numbered consecutively
/// across all of them. Each point and plane is at hand in doubles, and is computed exactly on first
/// use. Safe to share between threads.
///
/// A *lone* scene has one instance, and is what a FacetTree refers to. It makes even
/// the doubles of a plane on first use. Its planes name it as their owner, so polygons may mix the
/// planes of several lone scenes, and any of those can answer for them all.
class Scene : public std::enable_shared_from_this<Scene> {
 public:
  struct PlacedInstance {
    const Surface* surface;
    std::uint32_t first_vertex;
    std::uint32_t first_facet;
    bool mirrored;
    bool convex;
    FloatBox box;
  };

  struct Facet {
    std::uint32_t instance;
    std::uint32_t first_coplanar : 31;  ///< The lowest facet known to be in the same plane.
    bool flipped : 1;                   ///< Whether this facet faces the other way than that one.
  };

  /// \pre The dimension is 2 or 3, and each instance has it.
  /// \throws LimitError if a coordinate is beyond max_coordinate.
  Scene(int dimension, std::vector<Instance> instances);
  /// A lone scene, in which only those facets share a plane that coplanar neighbours join.
  /// \pre The surface is 3D, and has facets.
  /// \throws LimitError likewise.
  explicit Scene(Instance instance);
  /// A scene of distinct planes alone, without instances or vertices. Each counts as a facet, of
  /// which only polygons with implicit corners exist.
  Scene(int dimension, std::vector<ExactPlane> planes);
  Scene(const Scene&) = delete;
  Scene& operator=(const Scene&) = delete;
  ~Scene();

  [[nodiscard]] int dimension() const { return dimension_; }
  [[nodiscard]] std::span<const PlacedInstance> instances() const { return instances_; }
  [[nodiscard]] const Instance& source(std::uint32_t instance) const {
    return rows_->instances()[instance];
  }
  [[nodiscard]] FloatBox box() const;
  [[nodiscard]] std::uint32_t facet_count() const {
    return rows_ ? rows_->first_facets().back() : static_cast<std::uint32_t>(given_planes_.size());
  }
  [[nodiscard]] std::uint32_t vertex_count() const { return vertex_count_; }

  [[nodiscard]] const Facet& facet(std::uint32_t facet) const { return facets_[facet]; }
  /// Shared by all coplanar facets: see Facet::flipped.
  [[nodiscard]] const Plane& plane(std::uint32_t facet) const {
    const std::uint32_t first = facets_[facet].first_coplanar;
    if (plane_states_ && plane_states_[first].load(std::memory_order_acquire) != Ready)
      make_plane(first);
    return planes_[first];
  }
  /// The side of plane(facet) that the facet's instance lies on.
  [[nodiscard]] int inner_side(std::uint32_t facet) const {
    return facets_[facet].flipped ? 1 : -1;
  }
  [[nodiscard]] FacetVertices vertices(std::uint32_t facet) const {
    const PlacedInstance& instance = instances_[facets_[facet].instance];
    return {instance.surface->facets()[facet - instance.first_facet], instance.first_vertex,
            instance.mirrored};
  }
  /// Whether a facet in 3D is alone in its plane, and has a neighbour along each whole edge.
  [[nodiscard]] bool is_face(std::uint32_t facet) const;
  [[nodiscard]] const PlacedInstance& instance_of(std::uint32_t facet) const {
    return instances_[facets_[facet].instance];
  }
  [[nodiscard]] const IntervalPoint& approx(std::uint32_t vertex) const {
    return approximations_[vertex];
  }

  /// Whether a vertex is the shortest decimal of the centre of its approximation.
  [[nodiscard]] bool is_double(std::uint32_t vertex) const {
    const Instance& instance = source(instance_of_vertex(vertex));
    return !instance.placement && instance.surface->has_double_vertices();
  }

  /// The plane through two vertices along an axis.
  /// \pre They differ in one of the other two coordinates.
  [[nodiscard]] Plane edge_plane(std::uint32_t a, std::uint32_t b, int axis) const;
  /// A copy of a plane, which a lone scene owns and keeps. Equal recipes give the same copy.
  [[nodiscard]] const Plane& kept(const Plane& plane) const;
  /// The plane z = 0, in which a 2D scene lies.
  [[nodiscard]] const Plane& ground() const { return ground_; }

  /// Enters the planes of some facets in a table, as recipes, and returns the half-space below
  /// each. \pre Each facet is the first in its plane.
  [[nodiscard]] std::vector<Component> enter(HyperplaneTable& table,
                                             std::span<const std::uint32_t> facets) const;

  [[nodiscard]] const ExactPlane& exact(const Plane& plane) const;
  [[nodiscard]] const ExactPoint& exact(std::uint32_t vertex) const;
  /// The result is valid until this thread has asked for two more implicit points.
  [[nodiscard]] const ExactPoint& exact(const ImplicitPoint& implicit) const;

  /// Whether the construction of a point shows that it lies on a plane. No arithmetic is involved,
  /// so false proves nothing.
  [[nodiscard]] bool is_known_on(const ImplicitPoint& implicit, const Plane& plane) const;
  [[nodiscard]] bool is_known_on(std::uint32_t vertex, const Plane& plane) const;
  /// +1 above, -1 below, 0 on the plane, for a point that the filter could not place.
  [[nodiscard]] int exact_side(const ImplicitPoint& implicit, const Plane& plane) const;

 private:
  enum PlaneState : std::uint8_t { Missing, Claimed, Ready };
  class ExactStore;

  Scene(int dimension, std::shared_ptr<const FacetRows> rows);

  [[nodiscard]] const Scene* as_owner() const { return plane_states_ ? this : nullptr; }
  [[nodiscard]] std::uint32_t instance_of_vertex(std::uint32_t vertex) const {
    return vertex_instances_ ? vertex_instances_[vertex] : 0;
  }
  /// The scene in which the vertex of a point has its number.
  [[nodiscard]] const Scene& home_of(const ImplicitPoint& implicit) const {
    return implicit.planes[0]->owner != nullptr ? *implicit.planes[0]->owner : *this;
  }
  void make_room_for_vertices();
  void place_vertices(std::uint32_t instance, const std::optional<ApproximateAffine>& map);
  [[nodiscard]] Plane placed_plane(std::uint32_t facet,
                                   const std::optional<ApproximateAffine>& map) const;
  void make_plane(std::uint32_t facet) const;
  void place_facets(std::uint32_t instance, const std::optional<ApproximateAffine>& map);
  template <class FacetAt>
  void link_coplanar_facets(std::span<const std::uint32_t> lowest, const FacetAt& facet_at);
  [[nodiscard]] ExactPlane compute_exact(const Plane& plane) const;
  void sharpen(Plane& plane) const;

  MemoryCharge charge_;
  std::uint64_t serial_;  // Unique to this scene, and not 0.
  int dimension_;
  std::shared_ptr<const FacetRows> rows_;
  std::vector<PlacedInstance> instances_;
  std::uint32_t vertex_count_ = 0;
  // By vertex. A lone scene without a placement needs none of the three arrays.
  const IntervalPoint* approximations_ = nullptr;
  std::unique_ptr<IntervalPoint[]> placed_approximations_;
  std::unique_ptr<const ExactPoint*[]> exact_vertices_;
  std::unique_ptr<std::uint32_t[]> vertex_instances_;
  std::unique_ptr<Facet[]> facets_;
  std::unique_ptr<Plane[]> planes_;
  std::unique_ptr<std::atomic<PlaneState>[]> plane_states_;  // Only in a lone scene,
  std::optional<ApproximateAffine> lone_map_;                // as is this.
  std::vector<std::uint8_t> is_shared_;  // For each plane, whether a second facet lies in it.
  Plane ground_ = Plane::across(2, 0);
  std::unique_ptr<ExactStore> store_;
  std::vector<ExactPlane> given_planes_;
};

}  // namespace polychain
