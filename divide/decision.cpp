#include "divide/decision.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "kernel/concatenate.h"
#include "kernel/parallel.h"

namespace polychain {
namespace {

/// The half-spaces on the way to a decision. Of parallel axis cuts, only the latest matters.
class Enclosure {
 public:
  /// Calls `visit(half)` for both halves of a split, each with its half-space added meanwhile.
  template <class Visit>
  void for_each_half(const Decision& split, const Visit& visit) {
    for (const int side : {-1, 1}) {
      if (split.on_side(side).cell_count == 0) continue;
      const Component bound = side < 0 ? split.lower_half : split.lower_half.opposite();
      if (split.plane->kind() != Plane::Kind::Axis) {
        add(bound);
        visit(split.on_side(side));
        remove(bound);
        continue;
      }
      auto& slot = box_[2 * split.plane->axis() + (side < 0 ? 0 : 1)];
      const auto outer = std::exchange(slot, bound);
      if (outer) remove(*outer);
      add(bound);
      visit(split.on_side(side));
      remove(bound);
      if (outer) add(*outer);
      slot = outer;
    }
  }

  [[nodiscard]] const HVector& sorted() const { return sorted_; }

 private:
  void add(Component bound) { sorted_.insert(std::ranges::lower_bound(sorted_, bound), bound); }
  void remove(Component bound) { sorted_.erase(std::ranges::lower_bound(sorted_, bound)); }

  HVector sorted_;
  std::array<std::optional<Component>, 6> box_;
};

class CellWriter {
 public:
  CellWriter(std::span<const Component> half_spaces, Overlap overlap)
      : half_spaces_(half_spaces), overlap_(overlap) {}

  void write(const Decision& decision, Enclosure& bounds) {
    switch (decision.kind) {
      case Decision::Kind::Outside:
        return;
      case Decision::Kind::Inside:
        return cells.push_back(bounds.sorted());
      case Decision::Kind::Split:
        return bounds.for_each_half(decision, [&](const Decision& half) { write(half, bounds); });
      case Decision::Kind::Convex:
        return write_convex(decision.facets, bounds.sorted());
      case Decision::Kind::NotConvex:
        return write_complement(decision.facets, bounds.sorted());
    }
  }

  CellList cells;

 private:
  void write_convex(std::span<const std::uint32_t> facets, const HVector& region) {
    cell_ = region;
    for (const std::uint32_t facet : facets) cell_.push_back(half_spaces_[facet]);
    std::ranges::sort(cell_);
    cells.push_back(cell_);
  }

  void write_complement(std::span<const std::uint32_t> facets, const HVector& region) {
    cell_ = region;
    for (const std::uint32_t facet : facets) {
      const Component inner = half_spaces_[facet];
      const auto place = std::ranges::lower_bound(cell_, inner);
      cells.items.insert(cells.items.end(), cell_.begin(), place);
      cells.items.push_back(inner.opposite());
      cells.push_back({place, cell_.end()});
      if (overlap_ == Overlap::Forbidden) cell_.insert(place, inner);
    }
  }

  std::span<const Component> half_spaces_;
  Overlap overlap_;
  HVector cell_;
};

struct Subtree {
  const Decision* decision;
  Enclosure bounds;
};

void collect_subtrees(const Decision& decision, Enclosure& bounds, std::vector<Subtree>& out) {
  if (decision.kind != Decision::Kind::Split || decision.cell_count <= 1024) {
    return out.push_back({&decision, bounds});
  }
  bounds.for_each_half(decision,
                       [&](const Decision& half) { collect_subtrees(half, bounds, out); });
}

}  // namespace

CellList cells_of(const Decision& root, std::span<const Component> half_spaces, Overlap overlap) {
  std::vector<Subtree> subtrees;
  Enclosure everything;
  collect_subtrees(root, everything, subtrees);
  std::vector<CellList> parts(subtrees.size());
  for_each_index(subtrees.size(), 1, [&](std::size_t i) {
    CellWriter writer(half_spaces, overlap);
    writer.write(*subtrees[i].decision, subtrees[i].bounds);
    parts[i] = std::move(writer.cells);
  });
  return concatenate(std::move(parts));
}

}  // namespace polychain
