// A register of single-precision numbers. Arithmetic, comparisons and ?: are the compiler's own.
#pragma once

#include <cstdint>
#include <cstring>

#include "runtime/config.hpp"

#if defined(BACKSTRESS_GNU_EXTENSIONS) && defined(__SSE2__)
#include <immintrin.h>
#endif

namespace backstress {
inline namespace BACKSTRESS_ISA {

#if defined(BACKSTRESS_GNU_EXTENSIONS)
using Floats [[gnu::vector_size(8 * BACKSTRESS_LANES)]] = float;
using Integers [[gnu::vector_size(8 * BACKSTRESS_LANES)]] = std::int32_t;
#else
using Floats = float;
using Integers = std::int32_t;
#endif

inline constexpr int float_lanes = sizeof(Floats) / sizeof(float);

BACKSTRESS_INLINE Floats all_floats(float value) { return value - Floats{}; }

// `values` need not be aligned.
BACKSTRESS_INLINE Floats load_floats(const float* values) {
  Floats all;
  std::memcpy(&all, values, sizeof all);
  return all;
}

BACKSTRESS_INLINE void store_floats(Floats all, float* values) {
  std::memcpy(values, &all, sizeof all);
}

BACKSTRESS_INLINE Floats larger(Floats a, Floats b) { return a > b ? a : b; }

// A bit for each lane in which a < b.
BACKSTRESS_INLINE unsigned lanes_below(Floats a, Floats b) {
#if BACKSTRESS_LANES == 8
  return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
#elif BACKSTRESS_LANES == 4
  return static_cast<unsigned>(_mm256_movemask_ps(Floats(a < b)));
#elif defined(BACKSTRESS_GNU_EXTENSIONS) && defined(__SSE2__)
  return static_cast<unsigned>(_mm_movemask_ps(Floats(a < b)));
#elif defined(BACKSTRESS_GNU_EXTENSIONS)
  const Integers bits = (a < b) & Integers{1, 2, 4, 8};
  return static_cast<unsigned>(bits[0] | bits[1] | bits[2] | bits[3]);
#else
  return a < b ? 1U : 0U;
#endif
}

// The lowest of the bits, which are not all zero.
BACKSTRESS_INLINE int first_lane([[maybe_unused]] unsigned bits) {
#if defined(BACKSTRESS_GNU_EXTENSIONS)
  return __builtin_ctz(bits);
#else
  return 0;
#endif
}

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
