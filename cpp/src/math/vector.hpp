// Vectors and matrices of a few components, on any number type.
#pragma once

#include <utility>

#include "math/number.hpp"

namespace backstress {
inline namespace BACKSTRESS_ISA {

template <class Real, int D, class Indices = std::make_integer_sequence<int, D>>
struct Vector;

// The operations spell out their components from the pack I = 0, 1, …. With loops, the compiler
// keeps vectors in memory until late, and takes several times as long to make slower code.
template <class Real, int D, int... I>
struct Vector<Real, D, std::integer_sequence<int, I...>> {
  Real at[D];

  BACKSTRESS_INLINE Real& operator[](int i) { return at[i]; }
  BACKSTRESS_INLINE const Real& operator[](int i) const { return at[i]; }

  BACKSTRESS_INLINE static Vector zero() { return {{Real(0.0 * I)...}}; }
  BACKSTRESS_INLINE static Vector unit(int axis) { return {{Real(I == axis ? 1.0 : 0.0)...}}; }

  // The same vector in another number type.
  template <class Other>
  [[nodiscard]] BACKSTRESS_INLINE Vector<Other, D> as() const {
    return {{Other(at[I])...}};
  }
  // The same, adding up the lanes if `Other` has none.
  template <class Other>
  [[nodiscard]] BACKSTRESS_INLINE Vector<Other, D> summed_to() const {
    return {{total<Other>(at[I])...}};
  }

  BACKSTRESS_INLINE friend auto values_of(const Vector& a) {
    return Vector<Value<Real>, D>{{value_of(a.at[I])...}};
  }

  BACKSTRESS_INLINE friend Vector operator+(const Vector& a, const Vector& b) {
    return {{(a.at[I] + b.at[I])...}};
  }
  BACKSTRESS_INLINE friend Vector operator-(const Vector& a, const Vector& b) {
    return {{(a.at[I] - b.at[I])...}};
  }
  BACKSTRESS_INLINE friend Vector operator*(const Real& factor, const Vector& a) {
    return {{(factor * a.at[I])...}};
  }
  BACKSTRESS_INLINE void operator+=(const Vector& b) { ((at[I] = at[I] + b.at[I]), ...); }
  BACKSTRESS_INLINE void operator-=(const Vector& b) { ((at[I] = at[I] - b.at[I]), ...); }

  // A diagonal matrix times a vector.
  template <class Entry>
  BACKSTRESS_INLINE friend Vector scaled(const Vector<Entry, D>& diagonal, const Vector& a) {
    return {{(diagonal.at[I] * a.at[I])...}};
  }
  BACKSTRESS_INLINE friend Real dot(const Vector& a, const Vector& b) {
    return (... + (a.at[I] * b.at[I]));
  }
  BACKSTRESS_INLINE friend Real norm_squared(const Vector& a) { return dot(a, a); }
  BACKSTRESS_INLINE friend Real norm(const Vector& a) { return sqrt(dot(a, a)); }

  template <class Condition>
  BACKSTRESS_INLINE friend Vector select(const Condition& condition, const Vector& yes,
                                         const Vector& no) {
    return {{select(condition, yes.at[I], no.at[I])...}};
  }
};

// The first components of a longer vector, or a shorter one filled up with zeros.
template <int To, class Real, int From>
BACKSTRESS_INLINE Vector<Real, To> resized(const Vector<Real, From>& a) {
  Vector<Real, To> result = Vector<Real, To>::zero();
  constexpr int shared = To < From ? To : From;
  for (int i = 0; i < shared; ++i) result[i] = a[i];
  return result;
}

// A symmetric matrix is the vector of its lower triangle, row by row. The matrix of a subspace is
// then the start of the full one.
constexpr int triangle(int dimensions) { return dimensions * (dimensions + 1) / 2; }
constexpr int packed(int i, int j) { return i < j ? triangle(j) + i : triangle(i) + j; }

template <class Real, int D>
using Symmetric = Vector<Real, triangle(D)>;

constexpr int row_of(int entry) {
  int i = 0;
  while (triangle(i + 1) <= entry) ++i;
  return i;
}

template <class Real, int D, int... Entry>
BACKSTRESS_INLINE Symmetric<Real, D> outer(const Vector<Real, D>& a,
                                           std::integer_sequence<int, Entry...> /*entries*/) {
  return {{(a.at[std::integral_constant<int, row_of(Entry)>::value] *
            a.at[std::integral_constant<int, Entry - triangle(row_of(Entry))>::value])...}};
}

// a·aᵀ
template <class Real, int D>
BACKSTRESS_INLINE Symmetric<Real, D> outer(const Vector<Real, D>& a) {
  return outer(a, std::make_integer_sequence<int, triangle(D)>{});
}

template <int D, class Real>
BACKSTRESS_INLINE Vector<Real, D> row(const Symmetric<Real, D>& matrix, int i) {
  Vector<Real, D> result;
  for (int j = 0; j < D; ++j) result[j] = matrix[packed(i, j)];
  return result;
}

// The square of the Frobenius norm.
template <int D, class Real>
BACKSTRESS_INLINE Real matrix_norm_squared(const Symmetric<Real, D>& matrix) {
  Real sum = 2.0 * norm_squared(matrix);
  for (int i = 0; i < D; ++i) sum -= square(matrix[packed(i, i)]);
  return sum;
}

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
