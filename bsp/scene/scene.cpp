// Construction places the vertices and the facets' planes in doubles with error bounds. It then
// finds the facets that lie in one plane (coplanar_facets.h). Those share one Plane, so from then
// on coplanarity is a comparison of pointers.
//
// Exact values are cached on first use, without locks. Two threads may compute the same one; both
// copies stay valid.
#include "bsp/scene/scene.h"

#include <atomic>
#include <cassert>
#include <mutex>
#include <thread>
#include <unordered_map>

#include <oneapi/tbb/concurrent_vector.h>

#include "bsp/scene/coplanar_facets.h"
#include "kernel/parallel/bulk.h"

namespace polychain {

namespace {

std::uint64_t next_serial() {
  static std::atomic<std::uint64_t> count = 0;
  return ++count;
}

}  // namespace

/// Owns the exact values, so that planes and vertices can stay trivial types.
class Scene::ExactStore {
 public:
  template <class Compute>
  const ExactPoint& get(const ExactPoint*& slot, const Compute& compute) {
    const std::atomic_ref shared(slot);
    const ExactPoint* value = shared.load(std::memory_order_acquire);
    if (value == nullptr) {
      value = &*values_.push_back(compute());
      shared.store(value, std::memory_order_release);
    }
    return *value;
  }

  const Plane& keep(const Plane& plane) {
    const std::scoped_lock lock(mutex_);
    return planes_.try_emplace(plane.key, plane).first->second;
  }

 private:
  tbb::concurrent_vector<ExactPoint, std::allocator<ExactPoint>> values_;
  std::mutex mutex_;
  std::unordered_map<std::uint64_t, Plane> planes_;
};

template <class FacetAt>
void Scene::link_coplanar_facets(std::span<const std::uint32_t> lowest, const FacetAt& facet_at) {
  is_shared_.resize(lowest.size());
  for_each_index(lowest.size(), 8192, [&](std::size_t facet) {
    if (lowest[facet] != facet) {
      std::atomic_ref(is_shared_[lowest[facet]]).store(1, std::memory_order_relaxed);
    }
    facets_[facet] = facet_at(facet);
  });
}

Scene::Scene(int dimension, std::shared_ptr<const FacetRows> rows)
    : serial_(next_serial()),
      dimension_(dimension),
      rows_(std::move(rows)),
      store_(std::make_unique<ExactStore>()) {
  instances_.reserve(rows_->instances().size());
  for (const Instance& instance : rows_->instances()) {
    instances_.push_back({instance.surface.get(), vertex_count_,
                          rows_->first_facets()[instances_.size()], instance.is_mirrored(),
                          instance.surface->fill() == Surface::Fill::Convex, FloatBox::empty()});
    vertex_count_ += static_cast<std::uint32_t>(instance.surface->vertex_count());
  }
  // The table's rows, the cells and the boundary grow with the scene, so this charge covers them
  // too.
  charge_ = MemoryCharge(std::size_t{128} * vertex_count_ + std::size_t{320} * facet_count());
  facets_ = std::make_unique_for_overwrite<Facet[]>(facet_count());
  planes_ = std::make_unique_for_overwrite<Plane[]>(facet_count());
}

Scene::Scene(int dimension, std::vector<Instance> instances)
    : Scene(dimension, std::make_shared<FacetRows>(std::move(instances))) {
  make_room_for_vertices();
  const std::size_t grain = 1 + 512 * instances_.size() / (facet_count() + 1);
  for_each_index(instances_.size(), grain, [&](std::size_t instance) {
    const auto& placement = rows_->instances()[instance].placement;
    const auto map = placement ? std::optional(ApproximateAffine(*placement)) : std::nullopt;
    place_vertices(instance, map);
    place_facets(instance, map);
  });
  const std::vector<std::uint32_t> lowest = first_coplanar_facets(*this);
  link_coplanar_facets(lowest, [&](std::size_t facet) {
    const auto normal = [&](std::size_t i) { return planes_[i].approximation.normal; };
    return Facet{facets_[facet].instance, lowest[facet],
                 lowest[facet] != facet && dot(normal(facet), normal(lowest[facet])) < 0};
  });
}

Scene::Scene(Instance instance)
    : Scene(3, std::make_shared<FacetRows>(std::vector{std::move(instance)})) {
  const Surface& surface = *instances_[0].surface;
  plane_states_ = std::make_unique<std::atomic<PlaneState>[]>(facet_count());
  if (const auto& placement = source(0).placement) {
    make_room_for_vertices();
    lone_map_.emplace(*placement);
    place_vertices(0, lone_map_);
  } else {
    approximations_ = surface.approximations().data();
    instances_[0].box = surface.box();
  }
  const std::span lowest(surface.index().first_coplanar);
  link_coplanar_facets(lowest, [&](std::size_t facet) { return Facet{0, lowest[facet], false}; });
}

Scene::Scene(int dimension, std::vector<ExactPlane> planes)
    : charge_(320 * planes.size()),
      serial_(next_serial()),
      dimension_(dimension),
      facets_(std::make_unique_for_overwrite<Facet[]>(planes.size())),
      planes_(std::make_unique_for_overwrite<Plane[]>(planes.size())),
      store_(std::make_unique<ExactStore>()),
      given_planes_(std::move(planes)) {
  for_each_index(facet_count(), 2048, [&](std::uint32_t i) {
    facets_[i] = {no_index, i, false};
    planes_[i] = {approximate(given_planes_[i]), Plane::make_key(Plane::Kind::Facet, 0, i, 0),
                  &given_planes_[i], nullptr};
  });
}

Scene::~Scene() = default;

void Scene::make_room_for_vertices() {
  placed_approximations_ = std::make_unique_for_overwrite<IntervalPoint[]>(vertex_count_);
  approximations_ = placed_approximations_.get();
  exact_vertices_ = std::make_unique_for_overwrite<const ExactPoint*[]>(vertex_count_);
  vertex_instances_ = std::make_unique_for_overwrite<std::uint32_t[]>(vertex_count_);
}

FloatBox Scene::box() const {
  FloatBox all = FloatBox::empty();
  for (const PlacedInstance& instance : instances_) all.add(instance.box);
  return all;
}

void Scene::place_vertices(std::uint32_t instance, const std::optional<ApproximateAffine>& map) {
  const auto approximations = instances_[instance].surface->approximations();
  const std::uint32_t first = instances_[instance].first_vertex;
  const auto boxes =
      map_blocks(approximations.size(), 4096, [&](std::size_t begin, std::size_t end) {
        for (std::size_t v = begin; v < end; ++v) {
          IntervalPoint& placed = placed_approximations_[first + v];
          placed = map ? (*map)(approximations[v]) : approximations[v];
          exact_vertices_[first + v] = nullptr;
          vertex_instances_[first + v] = instance;
          if (!(max_norm(placed.centre) + placed.error < max_coordinate)) {
            placed = to_interval(exact(first + v));
            require_in_range(placed);
          }
        }
        return FloatBox::around(end - begin,
                                [&](std::size_t i) { return approx(first + begin + i); });
      });
  for (const FloatBox& box : boxes) instances_[instance].box.add(box);
}

Plane Scene::placed_plane(std::uint32_t facet, const std::optional<ApproximateAffine>& map) const {
  const PlacedInstance& placed = instance_of(facet);
  const std::uint32_t own = facet - placed.first_facet;
  const auto approx_at = [&](std::uint32_t v) -> const IntervalPoint& {
    return approx(placed.first_vertex + v);
  };
  Plane plane{facet_plane(source(facets_[facet].instance), own, approx_at),
              Plane::make_key(Plane::Kind::Facet, 0, facet, 0), nullptr, as_owner()};
  // A facet far from the origin for its size gets a better normal by transforming the surface's
  // own. That is done for small surfaces only, which are the ones that get placed many times. The
  // polygons of a lone scene are split again and again, so it asks for more.
  if (map && dimension_ == 3 && placed.surface->facets().size() <= 512 &&
      !(plane.approximation.normal_error < (plane_states_ ? 0x1p-46 : 0x1p-42))) {
    plane.approximation = map->plane(placed.surface->normals()[own], approx(vertices(facet)[0]));
  }
  sharpen(plane);
  return plane;
}

void Scene::make_plane(std::uint32_t facet) const {
  const Plane plane = placed_plane(facet, lone_map_);
  std::atomic<PlaneState>& state = plane_states_[facet];
  if (PlaneState expected = Missing; state.compare_exchange_strong(expected, Claimed)) {
    planes_[facet] = plane;
    state.store(Ready, std::memory_order_release);
  }
  while (state.load(std::memory_order_acquire) != Ready) std::this_thread::yield();
}

void Scene::place_facets(std::uint32_t instance, const std::optional<ApproximateAffine>& map) {
  const PlacedInstance& placed = instances_[instance];
  for_each_index(placed.surface->facets().size(), 2048, [&](std::size_t own) {
    const auto facet = static_cast<std::uint32_t>(placed.first_facet + own);
    facets_[facet] = {instance, facet, false};
    planes_[facet] = placed_plane(facet, map);
  });
}

std::vector<Component> Scene::enter(HyperplaneTable& table,
                                    std::span<const std::uint32_t> facets) const {
  std::vector<Component> half_spaces = filled<Component>(facets.size());
  for_each_block(facets.size(), 512, [&](std::size_t begin, std::size_t end) {
    std::vector<RowSketch> rows;
    rows.reserve(end - begin);
    RowSketcher sketcher;
    for (const std::uint32_t facet : facets.subspan(begin, end - begin)) {
      assert(facets_[facet].first_coplanar == facet);
      rows.push_back(sketcher.sketch(source(facets_[facet].instance),
                                     facet - instance_of(facet).first_facet,
                                     plane(facet).approximation));
      rows.back().index = facet;
    }
    table.insert(rows_, rows, std::span(half_spaces).subspan(begin, end - begin));
  });
  return half_spaces;
}

bool Scene::is_face(std::uint32_t facet) const {
  if (dimension_ != 3 || is_shared_[facets_[facet].first_coplanar] != 0) return false;
  const PlacedInstance& instance = instance_of(facet);
  // A lone scene knows only one neighbour along an edge, and another may be coplanar.
  if (as_owner() != nullptr) return instance.surface->has_paired_edges();
  return std::ranges::count(instance.surface->neighbours(facet - instance.first_facet), no_index) ==
         0;
}

/// Slivers, and small facets far from the origin, get their doubles from the exact row.
void Scene::sharpen(Plane& plane) const {
  if (!(plane.approximation.normal_error < 0x1p-32))
    plane.approximation = approximate(exact(plane));
}

Plane Scene::edge_plane(std::uint32_t a, std::uint32_t b, int axis) const {
  assert(a != b && a < vertex_count_ && b < vertex_count_);
  if (a > b) std::swap(a, b);
  Plane plane{plane_along(approx(a), approx(b), axis),
              Plane::make_key(Plane::Kind::Edge, axis, a, b), nullptr, as_owner()};
  sharpen(plane);
  return plane;
}

const Plane& Scene::kept(const Plane& plane) const {
  assert(as_owner() == this && plane.kind() != Plane::Kind::Facet);
  return store_->keep({plane.approximation, plane.key, plane.exact, this});
}

ExactPlane Scene::compute_exact(const Plane& plane) const {
  if (plane.kind() == Plane::Kind::Axis) return exact_across(plane.axis(), plane.fine_position());
  if (plane.kind() == Plane::Kind::Edge) {
    return plane_along(exact(plane.first()), exact(plane.second()), plane.axis());
  }
  const std::uint32_t instance = facets_[plane.first()].instance;
  const PlacedInstance& placed = instances_[instance];
  return facet_plane(
      rows_->instances()[instance], plane.first() - placed.first_facet,
      [&](std::uint32_t v) -> const ExactPoint& { return exact(placed.first_vertex + v); });
}

const ExactPlane& Scene::exact(const Plane& plane) const {
  const Scene& owner = plane.owner != nullptr ? *plane.owner : *this;
  return owner.store_->get(plane.exact, [&] { return owner.compute_exact(plane); });
}

const ExactPoint& Scene::exact(std::uint32_t vertex) const {
  const std::uint32_t instance = instance_of_vertex(vertex);
  const ExactPoint& own =
      instances_[instance].surface->vertex(vertex - instances_[instance].first_vertex);
  const auto& placement = rows_->instances()[instance].placement;
  if (!placement) return own;
  return store_->get(exact_vertices_[vertex], [&] { return image(*placement, own); });
}

const ExactPoint& Scene::exact(const ImplicitPoint& implicit) const {
  if (implicit.vertex != no_index) return home_of(implicit).exact(implicit.vertex);
  thread_local std::array<ExactPoint, 2> points;
  thread_local std::size_t turn = 0;
  ExactPoint& point = points[++turn % 2];
  meet(exact(*implicit.planes[0]), exact(*implicit.planes[1]), exact(*implicit.planes[2]), point);
  return point;
}

bool Scene::is_known_on(const ImplicitPoint& implicit, const Plane& plane) const {
  for (const Plane* own : implicit.planes) {
    if (own->is(plane)) return true;
  }
  return implicit.vertex != no_index && home_of(implicit).is_known_on(implicit.vertex, plane);
}

bool Scene::is_known_on(std::uint32_t vertex, const Plane& plane) const {
  if (plane.kind() == Plane::Kind::Axis || plane.owner != as_owner()) return false;
  if (plane.kind() == Plane::Kind::Edge) {
    return vertex == plane.first() || vertex == plane.second();
  }
  const PlacedInstance& instance = instances_[instance_of_vertex(vertex)];
  const auto around = instance.surface->facets_at(vertex - instance.first_vertex);
  const auto lies_in_plane = [&](std::uint32_t own) {
    return facets_[instance.first_facet + own].first_coplanar == plane.first();
  };
  if (around.size() <= 16) return std::ranges::any_of(around, lies_in_plane);
  return std::ranges::binary_search(around, plane.first() - instance.first_facet);
}

int Scene::exact_side(const ImplicitPoint& implicit, const Plane& plane) const {
  if (is_known_on(implicit, plane)) return 0;
  if (plane.owner != nullptr) return dot_sign(exact(plane), exact(implicit));
  // The polygons around a point repeat the same test in quick succession, so a small cache pays.
  struct Answer {
    std::array<std::uint64_t, 5> question;
    int side;
  };
  thread_local std::vector<Answer> answers(256);
  std::array<std::uint64_t, 5> question{implicit.vertex, 0, 0, plane.key, serial_};
  if (implicit.vertex == no_index) {
    for (std::size_t i = 0; i < 3; ++i) question[i] = implicit.planes[i]->key;
    std::sort(question.begin(), question.begin() + 3);
  }
  std::uint64_t hash = 0;
  for (const std::uint64_t word : question)
    hash = (hash + word + (word >> 32)) * 0x9e37'79b9'7f4a'7c15;
  Answer& answer = answers[hash >> 56];
  if (answer.question != question) answer = {question, dot_sign(exact(plane), exact(implicit))};
  return answer.side;
}

}  // namespace polychain
