// Table 4.3 of Günther and Wong (see kernel/chain/h_vector.h) is three rules on sets of rows:
//   - Opposite signs give a star.
//   - A Y that meets a 0 gives a dagger.
//   - A Y stays one unless it meets an N.
// The first factor has a 0 for each row that is not numbered, so those all behave alike.
#include <cassert>

#include "kernel/simd/flag_sets.h"

#define HWY_TARGET_INCLUDE "kernel/simd/flag_sets_simd.cpp"
#include "kernel/simd/each_target.h"

HWY_BEFORE_NAMESPACE();
namespace polychain::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Words = hn::ScalableTag<std::uint64_t>;
using Rows = hn::Vec<Words>;
constexpr Words words;

/// One vector from each of the FlagSets.
struct Flags {
  Rows below;
  Rows above;
  Rows supporting;
  Rows cuts;
};

HWY_INLINE Flags load_flags(const std::uint64_t* first, std::size_t size) {
  return {hn::LoadU(words, first), hn::LoadU(words, first + size),
          hn::LoadU(words, first + 2 * size), hn::LoadU(words, first + 3 * size)};
}

HWY_INLINE Rows without(Rows rows, Rows excluded) { return hn::AndNot(excluded, rows); }
HWY_INLINE bool is_empty(Rows rows) { return hn::AllTrue(words, hn::Eq(rows, hn::Zero(words))); }

ProductMark intersect_sets(const std::uint64_t* p_sets, const std::uint64_t* q_sets,
                           std::size_t size, std::uint64_t* supporting) {
  Rows stars = hn::Zero(words);
  Rows daggers = hn::Zero(words);
  for (std::size_t i = 0; i < size; i += hn::Lanes(words)) {
    const Flags p = load_flags(p_sets + i, size);
    const Flags q = load_flags(q_sets + i, size);
    const Rows p_signed = p.below | p.above;
    const Rows q_signed = q.below | q.above;
    stars = stars | (p.below & q.above) | (p.above & q.below);
    daggers = daggers | without(p.supporting, q_signed | q.cuts) |
              without(q.supporting, p_signed | p.cuts);
    const Rows no_facet = without(p_signed, p.supporting) | without(q_signed, q.supporting);
    hn::StoreU(without(p.supporting | q.supporting, no_facet), words, supporting + i);
  }
  if (!is_empty(stars)) return ProductMark::Separated;
  return is_empty(daggers) ? ProductMark::Clear : ProductMark::Tagged;
}

}  // namespace
}  // namespace polychain::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polychain {

ProductMark intersect(const FlagSets& p, const FlagSets& q, RowSet& supporting) {
  assert(p.words.size() == q.words.size());
  supporting.words.resize(p.words.size() / 4);
  return POLYCHAIN_DISPATCH(intersect_sets)(p.words.data(), q.words.data(), supporting.words.size(),
                                            supporting.words.data());
}

}  // namespace polychain
#endif
