// Half-edge 2 e runs along edge e, and 2 e + 1 against it. Sorting those around each point links
// them into cycles, each with one region on its left, as in a doubly connected edge list.
//
// A ray down the y axis finds the winding numbers of one cycle, and those of its neighbours follow
// edge by edge. That stops at the outline of the face, since beyond it layers may have loose ends.
// Rays are cast in order of x, so each looks only at the edges that span its x.
#include "ops/labels/divide/overlay.h"

#include <algorithm>
#include <utility>

namespace polychain::paint {
namespace {

void add_changes(Windings& windings, std::span<const Winding> changes, int sign) {
  for (const auto& [layer, number] : changes) {
    auto own = std::ranges::lower_bound(windings, layer, {}, &Winding::layer);
    if (own == windings.end() || own->layer != layer) own = windings.insert(own, {layer, 0});
    own->number += sign * number;
    if (own->number == 0) windings.erase(own);
  }
}

class Overlay {
 public:
  Overlay(Arrangement& arrangement, const std::function<std::uint32_t(const Windings&)>& label_at)
      : arrangement_(arrangement),
        edges_(arrangement.edges()),
        label_at_(label_at),
        next_(2 * edges_.size()),
        labels_(next_.size(), unknown) {}

  PaintedFace run() {
    link_cycles();
    for (std::uint32_t half = 0; half < labels_.size(); ++half) {
      if (labels_[half] == unknown) flood(half);
    }
    const auto is_inside = [](std::uint32_t label) { return label != no_index; };
    const std::uint32_t first = *std::ranges::find_if(labels_, is_inside);
    const auto differs = [&](std::uint32_t label) { return is_inside(label) && label != first; };
    if (std::ranges::none_of(labels_, differs)) return {first};
    PaintedFace face{.borders = borders()};
    std::vector<std::uint32_t> numbers(arrangement_.points().size(), no_index);
    for (Border& border : face.borders) {
      for (std::uint32_t* end : {&border.edge.from, &border.edge.to}) {
        if (numbers[*end] == no_index) {
          numbers[*end] = static_cast<std::uint32_t>(face.points.size());
          face.points.push_back(std::move(arrangement_.points()[*end]));
        }
        *end = numbers[*end];
      }
    }
    return face;
  }

 private:
  static constexpr std::uint32_t unknown = no_index - 1;

  [[nodiscard]] std::uint32_t head(std::uint32_t half) const {
    return half % 2 == 0 ? edges_[half / 2].to : edges_[half / 2].from;
  }

  void link_cycles() {
    auto leaving = group<std::uint32_t>(arrangement_.points().size(), [&](const auto& add) {
      for (std::uint32_t half = 0; half < next_.size(); ++half) add(head(half ^ 1), half);
    });
    for (std::uint32_t point = 0; point < leaving.size(); ++point) {
      const std::span<std::uint32_t> fan = leaving[point];
      if (fan.size() > 2) {
        std::ranges::sort(fan, [&](std::uint32_t a, std::uint32_t b) {
          return a % 2 != b % 2 ? a % 2 == 0 : arrangement_.turn(point, head(a), head(b)) > 0;
        });
      }
      for (std::size_t i = 0, before = fan.size() - 1; i < fan.size(); before = i++)
        next_[fan[i] ^ 1] = fan[before];
    }
  }

  /// On the left of a half-edge, next to its lower point.
  /// \pre No earlier call was for a later half-edge.
  Windings cast_ray(std::uint32_t half) {
    const auto [point, end] = edges_[half / 2];
    for (; started_ < edges_.size() && edges_[started_].from <= point; ++started_)
      spanning_.push_back(started_);
    Windings windings;
    std::size_t kept = 0;
    for (const std::uint32_t i : spanning_) {
      const auto [from, to] = edges_[i];
      if (to <= point) continue;
      spanning_[kept++] = i;
      const bool is_below = i == half / 2
                                ? half % 2 == 0
                                : arrangement_.turn(from, to, from == point ? end : point) > 0;
      if (is_below) add_changes(windings, arrangement_.changes(i), 1);
    }
    spanning_.resize(kept);
    return windings;
  }

  void flood(std::uint32_t seed) {
    std::vector<std::pair<std::uint32_t, Windings>> stack;
    const auto enter = [&](std::uint32_t first, Windings windings) {
      const bool is_inside = !windings.empty() && windings.front().layer == 0;
      const std::uint32_t label = is_inside ? label_at_(windings) : no_index;
      for (std::uint32_t half = first; labels_[half] == unknown; half = next_[half])
        labels_[half] = label;
      stack.emplace_back(first, std::move(windings));
    };
    enter(seed, cast_ray(seed));
    while (!stack.empty()) {
      checkpoint();
      const auto [first, windings] = std::move(stack.back());
      stack.pop_back();
      std::uint32_t half = first;
      do {
        const std::span<const Winding> changes = arrangement_.changes(half / 2);
        if (labels_[half ^ 1] == unknown && changes.front().layer != 0) {
          Windings beyond = windings;
          add_changes(beyond, changes, half % 2 == 0 ? -1 : 1);
          enter(half ^ 1, std::move(beyond));
        }
        half = next_[half];
      } while (half != first);
    }
  }

  /// The edges between different labels, joined where one only continues another.
  [[nodiscard]] std::vector<Border> borders() const {
    const std::span<const Corner> points = arrangement_.points();
    const auto is_border = [&](std::size_t i) { return labels_[2 * i] != labels_[2 * i + 1]; };
    std::vector<std::uint32_t> degrees(points.size());
    for (std::size_t i = 0; i < edges_.size(); ++i) {
      if (is_border(i)) ++degrees[edges_[i].from], ++degrees[edges_[i].to];
    }
    std::vector<Border> found;
    std::vector<std::uint32_t> arriving(points.size(), no_index);
    for (std::size_t i = 0; i < edges_.size(); ++i) {
      if (!is_border(i)) continue;
      const auto [from, to] = edges_[i];
      std::uint32_t own = arriving[from];
      if (own == no_index || degrees[from] != 2 || points[from].vertex != no_index ||
          arrangement_.turn(found[own].edge.from, from, to) != 0) {
        own = static_cast<std::uint32_t>(found.size());
        found.push_back({edges_[i], labels_[2 * i], labels_[2 * i + 1]});
      }
      found[own].edge.to = to;
      arriving[to] = own;
    }
    return found;
  }

  Arrangement& arrangement_;
  std::span<const Edge> edges_;
  const std::function<std::uint32_t(const Windings&)>& label_at_;
  // For each half-edge: the next of its cycle, and the label on its left.
  std::vector<std::uint32_t> next_;
  std::vector<std::uint32_t> labels_;
  // The edges that the latest ray may have met, and the first that starts after it.
  std::vector<std::uint32_t> spanning_;
  std::uint32_t started_ = 0;
};

}  // namespace

PaintedFace overlay(Arrangement arrangement,
                    const std::function<std::uint32_t(const Windings&)>& label_at) {
  return Overlay(arrangement, label_at).run();
}

}  // namespace polychain::paint
