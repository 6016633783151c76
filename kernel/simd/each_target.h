// Compiles the file that includes it once for each instruction set, with Highway
// (https://github.com/google/highway). It has no include guard, since each pass includes it again.
//
// A vector kernel is a file NAME_simd.cpp in any layer, which that name keeps out of the layer's
// unit. box_tests_simd.cpp is the pattern:
//
//   1. Include all other headers. Then define HWY_TARGET_INCLUDE as the file's path, and include
//      this header.
//   2. Write the kernel between HWY_BEFORE_NAMESPACE() and HWY_AFTER_NAMESPACE(), in an unnamed
//      namespace within polychain::HWY_NAMESPACE. A lambda that uses vectors needs HWY_ATTR.
//   3. Under `#if HWY_ONCE`, define the function that others call, through POLYCHAIN_DISPATCH.
//
// Every version must give the same bytes, and the scalar one has vectors of a single lane. So use
// no fused or approximate operation (tests/layers.cmake checks that), and let no sum of floats
// depend on the number of lanes. Min and Max differ between instruction sets on NaN and on zeros
// of opposite signs. A call costs about as much as a virtual one, so give each a whole loop.

#ifndef POLYCHAIN_DISPATCH

#include "kernel/simd/instruction_set.h"

#if defined(__aarch64__)
#define HWY_DISABLED_TARGETS (~(HWY_NEON | HWY_SCALAR))
#else
#define HWY_DISABLED_TARGETS (~(HWY_AVX3 | HWY_AVX2 | HWY_SCALAR))
#endif
#define HWY_COMPILE_ALL_ATTAINABLE  // The scalar version too, whatever -march says.
#define HWY_BROKEN_EMU128 1         // It has one lane with every compiler.
#define HWY_IS_DEBUG_BUILD 0        // Highway's assertions need its library, which is not linked.

/// The version of `kernel` to call, within the namespace polychain.
#define POLYCHAIN_DISPATCH(kernel)                                                                 \
  choose_version<decltype(N_SCALAR::kernel)>(HWY_CHOOSE_FALLBACK(kernel), HWY_CHOOSE_NEON(kernel), \
                                             HWY_CHOOSE_AVX2(kernel), HWY_CHOOSE_AVX3(kernel))

#endif

#include <hwy/foreach_target.h>
#include <hwy/highway.h>
