// A number that holds one value for each of several points, on the compiler's vector extensions.
#pragma once

#include "math/number.hpp"

#if defined(BACKSTRESS_GNU_EXTENSIONS) && defined(__SSE2__)
#include <immintrin.h>
#endif

namespace backstress {
inline namespace BACKSTRESS_ISA {

#if !defined(BACKSTRESS_GNU_EXTENSIONS)

// Without vector extensions a batch is one point.
using Batch = double;

#else

using Doubles [[gnu::vector_size(8 * BACKSTRESS_LANES)]] = double;
using Bits [[gnu::vector_size(8 * BACKSTRESS_LANES)]] = std::uint64_t;

struct Batch {
  Doubles values;

  Batch() = default;
  BACKSTRESS_INLINE Batch(double value) : values(value - Doubles{}) {}
  BACKSTRESS_INLINE Batch(Doubles all) : values(all) {}
};

template <>
inline constexpr int lanes<Batch> = BACKSTRESS_LANES;

#if BACKSTRESS_LANES == 8

struct BatchMask {
  __mmask8 bits;
};
BACKSTRESS_INLINE BatchMask operator<(Batch a, Batch b) {
  return {_mm512_cmp_pd_mask(a.values, b.values, _CMP_LT_OQ)};
}
BACKSTRESS_INLINE BatchMask operator<=(Batch a, Batch b) {
  return {_mm512_cmp_pd_mask(a.values, b.values, _CMP_LE_OQ)};
}
BACKSTRESS_INLINE Batch select(BatchMask condition, Batch yes, Batch no) {
  return Doubles(_mm512_mask_blend_pd(condition.bits, no.values, yes.values));
}
BACKSTRESS_INLINE bool any(BatchMask condition) { return condition.bits != 0; }
BACKSTRESS_INLINE bool lane(BatchMask condition, int index) {
  return ((condition.bits >> index) & 1) != 0;
}

#else

struct BatchMask {
  Bits bits;
};
BACKSTRESS_INLINE BatchMask operator<(Batch a, Batch b) { return {Bits(a.values < b.values)}; }
BACKSTRESS_INLINE BatchMask operator<=(Batch a, Batch b) { return {Bits(a.values <= b.values)}; }
BACKSTRESS_INLINE Batch select(BatchMask condition, Batch yes, Batch no) {
#if BACKSTRESS_LANES == 4
  return Doubles(_mm256_blendv_pd(no.values, yes.values, Doubles(condition.bits)));
#else
  return Doubles((condition.bits & Bits(yes.values)) | (~condition.bits & Bits(no.values)));
#endif
}
BACKSTRESS_INLINE bool any(BatchMask condition) {
#if BACKSTRESS_LANES == 4
  return _mm256_movemask_pd(Doubles(condition.bits)) != 0;
#else
  return (condition.bits[0] | condition.bits[1]) != 0;
#endif
}
BACKSTRESS_INLINE bool lane(BatchMask condition, int index) { return condition.bits[index] != 0; }

#endif

using MaskBits = decltype(BatchMask::bits);
BACKSTRESS_INLINE BatchMask operator&&(BatchMask a, BatchMask b) {
  return {static_cast<MaskBits>(a.bits & b.bits)};
}
BACKSTRESS_INLINE BatchMask operator||(BatchMask a, BatchMask b) {
  return {static_cast<MaskBits>(a.bits | b.bits)};
}
BACKSTRESS_INLINE BatchMask operator!(BatchMask a) { return {static_cast<MaskBits>(~a.bits)}; }
BACKSTRESS_INLINE BatchMask operator>(Batch a, Batch b) { return b < a; }
BACKSTRESS_INLINE BatchMask operator>=(Batch a, Batch b) { return b <= a; }

BACKSTRESS_INLINE Batch operator+(Batch a, Batch b) { return a.values + b.values; }
BACKSTRESS_INLINE Batch operator-(Batch a, Batch b) { return a.values - b.values; }
BACKSTRESS_INLINE Batch operator*(Batch a, Batch b) { return a.values * b.values; }
BACKSTRESS_INLINE Batch operator/(Batch a, Batch b) { return a.values / b.values; }
BACKSTRESS_INLINE Batch operator-(Batch a) { return -a.values; }
BACKSTRESS_INLINE Batch& operator+=(Batch& a, Batch b) { return a = a + b; }
BACKSTRESS_INLINE Batch& operator-=(Batch& a, Batch b) { return a = a - b; }
BACKSTRESS_INLINE Batch& operator*=(Batch& a, Batch b) { return a = a * b; }

BACKSTRESS_INLINE double lane(const Batch& x, int index) { return x.values[index]; }
BACKSTRESS_INLINE void set_lane(Batch& x, int index, double value) { x.values[index] = value; }

BACKSTRESS_INLINE Batch select(bool condition, Batch yes, Batch no) {
  return condition ? yes.values : no.values;
}

BACKSTRESS_INLINE double sum_of_lanes(Batch x) {
  using Pair [[gnu::vector_size(16)]] = double;
  Pair sum = {x.values[0], x.values[1]};
  for (int k = 2; k < BACKSTRESS_LANES; k += 2) sum += Pair{x.values[k], x.values[k + 1]};
  return sum[0] + sum[1];
}

BACKSTRESS_INLINE Batch min(Batch a, Batch b) { return a.values < b.values ? a.values : b.values; }
BACKSTRESS_INLINE Batch max(Batch a, Batch b) { return a.values > b.values ? a.values : b.values; }
BACKSTRESS_INLINE Batch abs(Batch x) { return Doubles(Bits(x.values) << 1 >> 1); }

BACKSTRESS_INLINE Batch sqrt(Batch x) {
#if BACKSTRESS_LANES == 8
  return Doubles(_mm512_maskz_sqrt_pd(0xff, x.values));
#elif BACKSTRESS_LANES == 4
  return Doubles(_mm256_sqrt_pd(x.values));
#else
  return Doubles{sqrt(x.values[0]), sqrt(x.values[1])};
#endif
}

BACKSTRESS_INLINE Batch stepped_inverse_sixth_root(Batch x) {
  return Doubles(inverse_sixth_root_bits(Bits(x.values)));
}

// ln 2 in two parts. The first ends in zeros, so its product with an exponent is exact.
inline constexpr double ln2_high = 0x1.62e42feep-1;
inline constexpr double ln2_low = 0x1.a39ef35793c76p-33;

// Good to two units in the last place. The argument is clamped to the range of normal results.
inline Batch exp(Batch x) {
  constexpr double rounder = 0x1.8p52;  // adding it leaves the nearest integer in the low bits
  x = min(709.0, max(-708.0, x));
  const Batch shifted = x * 1.4426950408889634 + rounder;
  const Batch octaves = shifted - rounder;
  const Batch r = x - octaves * ln2_high - octaves * ln2_low;
  const Batch r2 = r * r;
  const Batch r4 = r2 * r2;
  // Taylor's series, grouped so that the terms do not wait for each other.
  const Batch low = (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
  const Batch middle = (1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
  const Batch high =
      (1.0 / 3628800 + r * (1.0 / 39916800)) + r2 * (1.0 / 479001600 + r * (1.0 / 6227020800));
  const Batch series = 1.0 + (r + r2 * (low + r4 * (middle + r4 * high)));
  return series * Doubles((Bits(shifted.values) + 1023) << 52);
}

// For positive normal numbers only. Good to two units in the last place.
inline Batch log(Batch x) {
  constexpr std::uint64_t one = 0x3ff0000000000000;
  constexpr std::uint64_t root_half = 0x3fe6a09e667f3bcd;
  constexpr std::uint64_t two_to_52 = 0x4330000000000000;
  const Bits exponent = (Bits(x.values) + (one - root_half)) >> 52;
  const Batch mantissa = Doubles(Bits(x.values) - (exponent << 52) + one);  // 1/√2 to √2
  const Batch octaves = Batch(Doubles(exponent | two_to_52)) - (0x1p52 + 1023);
  // ln m = 2·atanh(s)
  const Batch s = (mantissa - 1.0) / (mantissa + 1.0);
  const Batch z = s * s;
  const Batch z2 = z * z;
  const Batch z4 = z2 * z2;
  const Batch low = (2.0 / 3 + z * (2.0 / 5)) + z2 * (2.0 / 7 + z * (2.0 / 9));
  const Batch high = (2.0 / 11 + z * (2.0 / 13)) + z2 * (2.0 / 15 + z * (2.0 / 17));
  const Batch tail = z * (low + z4 * (high + z4 * (2.0 / 19)));
  return octaves * ln2_high + (2.0 * s + (s * tail + octaves * ln2_low));
}

#endif

// Batch number `index` of an array, which need not be aligned.
BACKSTRESS_INLINE Batch loaded(const double* array, std::ptrdiff_t index) {
  Batch x;
  std::memcpy(static_cast<void*>(&x), array + index * lanes<Batch>, sizeof x);
  return x;
}

BACKSTRESS_INLINE void store(Batch x, double* array, std::ptrdiff_t index) {
  std::memcpy(array + index * lanes<Batch>, &x, sizeof x);
}

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
