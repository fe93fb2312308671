// A number that carries five derivatives along: forward-mode differentiation.
//
// The integrator, run on it, gives the derivative of the algorithm as it ran, with its substeps and
// Newton iterations. Comparisons see only the value, so it takes the branches that a double would.
#pragma once

#include "math/batch.hpp"
#include "math/vector.hpp"

namespace backstress {
inline namespace BACKSTRESS_ISA {

// The value and the slopes lie side by side in SIMD lanes: one register with AVX-512, two with
// AVX2. Lanes of points would need six registers a number, and overflow the first-level cache.
class Dual {
 public:
  static constexpr int directions = 5;

  Dual() = default;
  BACKSTRESS_INLINE Dual(double constant) : parts(Parts::zero()) {
#if defined(BACKSTRESS_GNU_EXTENSIONS)
    parts[0] = Doubles{constant};  // setting the lane afterwards would go through memory
#else
    parts[0] = constant;
#endif
  }

  // The variable along which slope `direction` is taken.
  static Dual variable(double value, int direction) {
    static constexpr double spike[16] = {0, 0, 0, 0, 0, 0, 0, 0, 1};
    Dual unit;
    std::memcpy(static_cast<void*>(&unit), spike + 7 - direction, sizeof unit);
    return value + unit;
  }

  [[nodiscard]] BACKSTRESS_INLINE double value() const { return lane(parts[0], 0); }
  [[nodiscard]] BACKSTRESS_INLINE double slope(int direction) const {
    return lane(parts[(direction + 1) / width], (direction + 1) % width);
  }

  BACKSTRESS_INLINE friend double value_of(const Dual& x) { return x.value(); }

  BACKSTRESS_INLINE friend Dual operator+(const Dual& a, const Dual& b) {
    return Dual(a.parts + b.parts);
  }
  BACKSTRESS_INLINE friend Dual operator-(const Dual& a, const Dual& b) {
    return Dual(a.parts - b.parts);
  }
  BACKSTRESS_INLINE friend Dual operator-(const Dual& a) { return -1.0 * a; }
  BACKSTRESS_INLINE friend Dual operator*(double a, const Dual& b) {
    return Dual(Batch(a) * b.parts);
  }
  BACKSTRESS_INLINE friend Dual operator*(const Dual& a, double b) { return b * a; }
  BACKSTRESS_INLINE friend Dual operator*(const Dual& a, const Dual& b) {
    const Dual product = a.value() * b;
    return (product + b.value() * a).with_value_of(product.parts[0]);
  }
  BACKSTRESS_INLINE friend Dual operator/(const Dual& a, const Dual& b) {
    const double inverse = 1.0 / b.value();
    const Dual scaled = inverse * a;
    return (scaled - scaled.value() * (inverse * b)).with_value_of(scaled.parts[0]);
  }
  BACKSTRESS_INLINE friend Dual operator/(double a, const Dual& b) {
    const double inverse = 1.0 / b.value();
    return (inverse * b).chained(a * inverse, -a * inverse);
  }
  BACKSTRESS_INLINE friend Dual square(const Dual& x) {
    const Dual half = x.value() * x;
    return (half + half).with_value_of(half.parts[0]);
  }
  BACKSTRESS_INLINE void operator+=(const Dual& b) { *this = *this + b; }
  BACKSTRESS_INLINE void operator-=(const Dual& b) { *this = *this - b; }
  BACKSTRESS_INLINE void operator*=(const Dual& b) { *this = *this * b; }

  BACKSTRESS_INLINE friend bool operator<(const Dual& a, const Dual& b) {
    return a.value() < b.value();
  }
  BACKSTRESS_INLINE friend bool operator<=(const Dual& a, const Dual& b) {
    return a.value() <= b.value();
  }
  BACKSTRESS_INLINE friend bool operator>(const Dual& a, const Dual& b) { return b < a; }
  BACKSTRESS_INLINE friend bool operator>=(const Dual& a, const Dual& b) { return b <= a; }

  BACKSTRESS_INLINE friend Dual select(bool condition, const Dual& yes, const Dual& no) {
    return Dual(select(condition, yes.parts, no.parts));
  }
  BACKSTRESS_INLINE friend Dual min(const Dual& a, const Dual& b) { return select(a < b, a, b); }
  BACKSTRESS_INLINE friend Dual max(const Dual& a, const Dual& b) { return select(a > b, a, b); }
  BACKSTRESS_INLINE friend Dual abs(const Dual& x) { return select(x < 0.0, -x, x); }

  // Roots are taken of sums of squares, so at zero there is a cone, whose slopes average to none.
  BACKSTRESS_INLINE friend Dual sqrt(const Dual& x) {
    const double root = std::sqrt(x.value());
    return x.chained(root, root > 0.0 ? 0.5 / root : 0.0);
  }
  BACKSTRESS_INLINE friend Dual exp(const Dual& x) {
    const double power = std::exp(x.value());
    return x.chained(power, power);
  }
  BACKSTRESS_INLINE friend Dual log(const Dual& x) {
    return x.chained(std::log(x.value()), 1.0 / x.value());
  }
  BACKSTRESS_INLINE friend Dual stepped_inverse_sixth_root(const Dual& x) {
    return stepped_inverse_sixth_root(x.value());
  }

  // To the equations it is one point.
  BACKSTRESS_INLINE friend double lane(const Dual& x, int /*index*/) { return x.value(); }
  BACKSTRESS_INLINE friend void set_lane(Dual& x, int /*index*/, double value) { x = value; }

 private:
  static constexpr int width = lanes<Batch>;
  using Parts = Vector<Batch, (directions + width) / width>;

  BACKSTRESS_INLINE explicit Dual(const Parts& all) : parts(all) {}

  // The same slopes, with the first lane of `other` as the value.
  [[nodiscard]] BACKSTRESS_INLINE Dual with_value_of(Batch other) const {
    Dual result = *this;
#if BACKSTRESS_LANES == 8
    result.parts[0] = select(BatchMask{0xfe}, parts[0], other);
#elif BACKSTRESS_LANES == 4
    result.parts[0] = Doubles(_mm256_blend_pd(parts[0].values, other.values, 1));
#else
    set_lane(result.parts[0], 0, lane(other, 0));
#endif
    return result;
  }

  // A function of this number, from its value and its derivative.
  [[nodiscard]] BACKSTRESS_INLINE Dual chained(double result, double derivative) const {
    return (derivative * *this).with_value_of(result);
  }

  Parts parts;
};

// Without this, the factor would first become a dual number with slopes of zero.
template <int D, int... I>
BACKSTRESS_INLINE Vector<Dual, D> operator*(
    double factor, const Vector<Dual, D, std::integer_sequence<int, I...>>& a) {
  return {{(factor * a.at[I])...}};
}

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
