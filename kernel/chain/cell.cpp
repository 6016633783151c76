#include "kernel/chain/cell.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace polychain {
namespace {

/// Each thread takes a block of numbers at a time, so that making cells shares no cache line.
std::uint64_t next_serial() {
  constexpr std::uint64_t block = 1024;
  static std::atomic<std::uint64_t> next_block = 0;
  thread_local std::uint64_t next = 0;
  if (next % block == 0) next = next_block.fetch_add(block, std::memory_order_relaxed);
  return next++;
}

}  // namespace

Cell::Cell(HVector components, State state, const std::array<CellPtr, 2>& parents)
    : serial_(next_serial()),
      parents_{parents[0], parents[1]},
      state_(state),
      components_(std::move(components)) {
  assert(std::ranges::is_sorted(components_, {}, &Component::plane));
  assert(std::ranges::count(components_, Flag::Zero, &Component::flag) == 0);
}

HVector Cell::components() const {
  const std::scoped_lock lock(mutex_);
  return components_;
}

HVector Cell::bounds() const {
  const std::scoped_lock lock(mutex_);
  const bool alive = is_alive();
  HVector bounds;
  bounds.reserve(components_.size());
  for (const Component component : components_) {
    if (alive ? component.is_supporting() : component.is_signed()) {
      bounds.emplace_back(component.plane(), component.side());
    }
  }
  return bounds;
}

Flag Cell::flag_for(PlaneId plane) const {
  const std::scoped_lock lock(mutex_);
  return flag_in(components_, plane);
}

std::vector<Component> Cell::learned() const {
  const std::scoped_lock lock(mutex_);
  return learned_;
}

std::size_t Cell::learned_count() const {
  const std::scoped_lock lock(mutex_);
  return learned_.size();
}

std::array<CellPtr, 2> Cell::parents() const { return {parents_[0].lock(), parents_[1].lock()}; }

bool Cell::settle(bool has_interior) {
  State expected = State::Tagged;
  return state_.compare_exchange_strong(expected, has_interior ? State::Alive : State::Empty);
}

void Cell::reduce_to(std::span<const Component> facets) {
  assert(is_alive() && std::ranges::is_sorted(facets));
  const std::scoped_lock lock(mutex_);
  for (Component& component : components_) {
    if (component.is_supporting() && !std::ranges::binary_search(facets, component)) {
      component = without_facet(component);
    }
  }
  state_ = State::Minimal;
}

bool Cell::learn(Component component, std::size_t limit) {
  assert(!component.is_supporting() && component.flag() != Flag::Zero);
  const std::scoped_lock lock(mutex_);
  if (limit == 0 || flag_in(components_, component.plane()) != Flag::Zero) return false;
  if (learned_.size() == limit) {
    auto victim = std::ranges::find(learned_, Flag::Cuts, &Component::flag);
    if (victim == learned_.end()) victim = learned_.begin();
    components_.erase(std::ranges::lower_bound(components_, *victim));
    learned_.erase(victim);
  }
  components_.insert(std::ranges::lower_bound(components_, component), component);
  learned_.push_back(component);
  return true;
}

void Cell::remember_meeting(const Cell& other, std::size_t limit) {
  const std::scoped_lock lock(mutex_);
  if (limit == 0 || std::ranges::count(met_, other.serial_) > 0) return;
  if (met_.size() == limit) met_.erase(met_.begin());
  met_.push_back(other.serial_);
}

bool Cell::remembers_meeting(const Cell& other) const {
  const std::scoped_lock lock(mutex_);
  return std::ranges::find(met_, other.serial_) != met_.end();
}

void Cell::renumber(const std::vector<bool>& kept, std::span<const PlaneId> ids) {
  const std::scoped_lock lock(mutex_);
  const auto index_of = [](Component c) { return static_cast<std::size_t>(c.plane()); };
  assert(state_ == State::Empty || std::ranges::all_of(components_, [&](Component c) {
           return kept[index_of(c)] || !(is_alive() ? c.is_supporting() : c.is_signed());
         }));
  for (std::vector<Component>* list : {&components_, &learned_}) {
    std::erase_if(*list, [&](Component c) { return !kept[index_of(c)]; });
    for (Component& c : *list) c = {ids[index_of(c)], c.flag()};
  }
  const std::unique_ptr<CornerGraph>* corners = caches_.corners.peek();
  if (corners == nullptr || !*corners) return;
  for (CornerGraph::Facet& facet : (*corners)->facets) {
    facet.component = {ids[index_of(facet.component)], facet.component.flag()};
  }
}

Flag flag_in(std::span<const Component> components, PlaneId plane) {
  const auto found = std::ranges::lower_bound(components, plane, {}, &Component::plane);
  return found != components.end() && found->plane() == plane ? found->flag() : Flag::Zero;
}

std::optional<HVector> to_h_vector(std::vector<Component> half_spaces) {
  assert(std::ranges::all_of(half_spaces, &Component::is_supporting));
  std::ranges::sort(half_spaces);
  half_spaces.erase(std::unique(half_spaces.begin(), half_spaces.end()), half_spaces.end());
  if (std::ranges::adjacent_find(half_spaces, {}, &Component::plane) != half_spaces.end()) {
    return std::nullopt;
  }
  return half_spaces;
}

}  // namespace polychain
