// Rounding is monotonic, so if both ends of an interval round alike, all of it does.
#include <limits>

#include "brep/rounding/certain_rounding.h"

#define HWY_TARGET_INCLUDE "brep/rounding/certain_rounding_simd.cpp"
#include "kernel/simd/each_target.h"

HWY_BEFORE_NAMESPACE();
namespace polychain::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

template <class Doubles>
HWY_INLINE hn::Vec<Doubles> round_lanes(Doubles doubles, hn::Vec<Doubles> centre,
                                        hn::Vec<Doubles> error) {
  const hn::Rebind<float, Doubles> floats;
  const auto reach = hn::Add(error, hn::Mul(hn::Set(doubles, 0x1p-51), hn::Abs(centre)));
  const auto low = hn::PromoteTo(doubles, hn::DemoteTo(floats, hn::Sub(centre, reach)));
  const auto high = hn::PromoteTo(doubles, hn::DemoteTo(floats, hn::Add(centre, reach)));
  const auto is_certain = hn::AndNot(hn::Eq(low, hn::Zero(doubles)), hn::Eq(low, high));
  return hn::IfThenElse(is_certain, low,
                        hn::Set(doubles, std::numeric_limits<double>::quiet_NaN()));
}

template <class Doubles>
HWY_INLINE void round_points(Doubles doubles, const double* intervals, double* rounded) {
  hn::Vec<Doubles> x;
  hn::Vec<Doubles> y;
  hn::Vec<Doubles> z;
  hn::Vec<Doubles> error;
  hn::LoadInterleaved4(doubles, intervals, x, y, z, error);
  hn::StoreInterleaved3(round_lanes(doubles, x, error), round_lanes(doubles, y, error),
                        round_lanes(doubles, z, error), doubles, rounded);
}

void round_all_points(const double* intervals, std::size_t count, double* rounded) {
  const hn::ScalableTag<double> full;
  std::size_t i = 0;
  for (; i + hn::Lanes(full) <= count; i += hn::Lanes(full))
    round_points(full, intervals + 4 * i, rounded + 3 * i);
  for (; i < count; ++i)
    round_points(hn::CappedTag<double, 1>(), intervals + 4 * i, rounded + 3 * i);
}

}  // namespace
}  // namespace polychain::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polychain {

void round_certainly_to_floats(const double* intervals, std::size_t count, double* rounded) {
  POLYCHAIN_DISPATCH(round_all_points)(intervals, count, rounded);
}

}  // namespace polychain
#endif
