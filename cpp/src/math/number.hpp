// The operations that the equations need of a number type, here for a double.
// batch.hpp gives the same ones to a SIMD batch, where a comparison is a mask and not a branch.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

#include "runtime/config.hpp"

namespace backstress {
inline namespace BACKSTRESS_ISA {

using std::abs;
using std::exp;
using std::log;
using std::sqrt;

template <class Real>
using Mask = decltype(std::declval<Real>() < std::declval<Real>());

template <class Real>
BACKSTRESS_INLINE Mask<Real> every_lane() {
  return Real(0.0) < Real(1.0);
}

// How many points a number holds.
template <class Real>
inline constexpr int lanes = 1;

BACKSTRESS_INLINE double select(bool condition, double yes, double no) {
  return condition ? yes : no;
}
BACKSTRESS_INLINE bool any(bool condition) { return condition; }
BACKSTRESS_INLINE double min(double a, double b) { return a < b ? a : b; }
BACKSTRESS_INLINE double max(double a, double b) { return a > b ? a : b; }

BACKSTRESS_INLINE double lane(double x, int /*index*/) { return x; }
BACKSTRESS_INLINE bool lane(bool condition, int /*index*/) { return condition; }
BACKSTRESS_INLINE void set_lane(double& x, int /*index*/, double value) { x = value; }

// The number itself, or the sum of its lanes where `To` has none.
template <class To, class From>
BACKSTRESS_INLINE To total(const From& x) {
  if constexpr (std::is_same_v<To, From>) {
    return x;
  } else {
    return sum_of_lanes(x);
  }
}

// A number without the slopes that a dual number carries: enough for constants and error estimates.
template <class Real>
BACKSTRESS_INLINE Real value_of(const Real& x) {
  return x;
}
template <class Real>
using Value = decltype(value_of(std::declval<Real>()));

template <class Real>
BACKSTRESS_INLINE Real square(const Real& x) {
  return x * x;
}

template <class To, class From>
BACKSTRESS_INLINE To bit_cast(const From& from) {
  static_assert(sizeof(To) == sizeof(From));
  To to;
  std::memcpy(&to, &from, sizeof(To));
  return to;
}

// The bits of roughly x^(-1/6), from the binary exponent of x alone.
template <class Bits>
BACKSTRESS_INLINE Bits inverse_sixth_root_bits(const Bits& x) {
  constexpr std::uint64_t octave = std::uint64_t{1} << 52;
  return 1023 * (octave + octave / 6) - (x >> 52) * (octave / 6);
}

// A staircase close to x^(-1/6). Substeps chosen by it do not move with rounding errors.
BACKSTRESS_INLINE double stepped_inverse_sixth_root(double x) {
  return bit_cast<double>(inverse_sixth_root_bits(bit_cast<std::uint64_t>(x)));
}

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
