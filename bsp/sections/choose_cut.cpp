// As in space (choose_splitter.cpp), candidates are scored on a sample, and a side that gets the
// share s of it costs s^1.5. The first candidates lie across an axis near the median. Long,
// slanting chords defeat those, so then the lines of a few chords are tried.
#include "bsp/sections/choose_cut.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>

namespace polychain {
namespace {

/// Far from the origin, the error bounds of points may exceed a whole part, while their centres are
/// still good. No point lies on a plane across an axis but by chance, so there the centre decides.
int likely_side(const Plane& plane, const IntervalPoint& point) {
  if (plane.kind() != Plane::Kind::Axis) return plane.approximation.certain_side(point);
  const double value = plane.approximation.value_at(point);
  return static_cast<int>(value > 0) - static_cast<int>(value < 0);
}

/// Evenly spread chords of a part.
class ChordSample {
 public:
  ChordSample(std::span<const OperandSection> operands, std::size_t count)
      : size_(std::min({count, chords_.size(), 10 + count / 16})) {
    const OperandSection* operand = operands.data();
    std::size_t skipped = 0;
    for (std::size_t i = 0; i < size_; ++i) {
      const std::size_t index = (8 * i + i * i * 5 % 8) * count / (8 * size_);
      while (index - skipped >= operand->chords.size()) skipped += operand++->chords.size();
      chords_[i] = operand->chords[index - skipped];
    }
  }

  [[nodiscard]] std::span<const PieceChord* const> chords() const {
    return {chords_.data(), size_};
  }

  /// The axes, from the one along which the chords spread most.
  [[nodiscard]] std::array<int, 2> long_axes() const {
    Vec3 low = chords_[0]->ends[0].approx.centre;
    Vec3 high = low;
    for (std::size_t i = 1; i < 2 * size_; ++i) {
      const Vec3& end = chords_[i / 2]->ends[i % 2].approx.centre;
      for (int axis = 0; axis < 3; ++axis) {
        low[axis] = std::min(low[axis], end[axis]);
        high[axis] = std::max(high[axis], end[axis]);
      }
    }
    Vec3 extents = high - low;
    const int longest = main_axis(extents);
    extents[longest] = 0;
    return {longest, main_axis(extents)};
  }

  /// Near the median of the chords' middles, but off the round numbers that vertices favour.
  [[nodiscard]] Plane median_plane(int axis) const {
    std::array<double, 32> middles{};
    for (std::size_t i = 0; i < size_; ++i) {
      const auto& [a, b] = chords_[i]->ends;
      middles[i] = (a.approx.centre[axis] + b.approx.centre[axis]) / 2;
    }
    std::sort(middles.begin(), middles.begin() + size_);
    const double half = middles[size_ / 2];
    const double position = half -
                            0.4371 * (half - middles[(size_ - 1) / 2 - (size_ > 2 ? 1 : 0)]) +
                            0.00137 * (middles[size_ - 1] - half);
    // A float keeps the exact row short, but is too coarse far from the origin.
    const auto coarse = static_cast<float>(position);
    return std::abs(coarse - position) <= 0x1p-10 * (middles[size_ - 1] - middles[0])
               ? Plane::across(axis, coarse)
               : Plane::finely_across(axis, position);
  }

  /// The estimated work on both sides of a plane, as a share of the part's.
  [[nodiscard]] double cost_of(const Plane& plane) const {
    std::array<double, 2> counts{};
    for (const PieceChord* chord : chords()) {
      if (chord->plane == &plane) continue;
      const int first = likely_side(plane, chord->ends[0].approx);
      const int second = likely_side(plane, chord->ends[1].approx);
      counts[0] += first < 0 || second < 0 || first == -second ? 1 : 0;
      counts[1] += first > 0 || second > 0 || first == -second ? 1 : 0;
    }
    double cost = 0;
    for (const double count : counts) {
      const double share = count / static_cast<double>(size_);
      cost += share > 0.85 ? infinity : share * std::sqrt(share);
    }
    return cost;
  }

 private:
  std::array<const PieceChord*, 32> chords_{};
  std::size_t size_;
};

}  // namespace

const Plane* balancing_cut(std::span<const OperandSection> operands, std::size_t count,
                           Arena& lasting) {
  assert(count > 0);
  constexpr double good_cut = 1;
  const ChordSample sample(operands, count);
  double lowest = 1.3;
  std::optional<Plane> across;
  for (const int axis : sample.long_axes()) {
    const Plane plane = sample.median_plane(axis);
    const double cost = sample.cost_of(plane);
    if (cost < good_cut) return lasting.keep(plane);
    if (cost < lowest) lowest = cost, across = plane;
  }
  const Plane* best = nullptr;
  const auto chords = sample.chords();
  for (std::size_t i = chords.size() / 12; i < chords.size(); i += 1 + chords.size() / 6) {
    const double cost = sample.cost_of(*chords[i]->plane);
    if (cost < lowest) lowest = cost, best = chords[i]->plane;
  }
  return best == nullptr && across ? lasting.keep(*across) : best;
}

const Plane& chord_cut(std::span<const OperandSection> operands) {
  const auto chords = std::ranges::min_element(operands, {}, [](const OperandSection& operand) {
                        return operand.chords.size();
                      })->chords;
  assert(!chords.empty());
  return *chords[chords.size() / 2]->plane;
}

}  // namespace polychain
