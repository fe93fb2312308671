// Where the integrator on dual numbers can do without slopes.
#pragma once

#include "material/state.hpp"
#include "math/dual.hpp"

namespace backstress {
inline namespace BACKSTRESS_ISA {

// Nothing depends on the moment, so it is kept in doubles.
template <>
struct Memory<Dual, 5> {
  Vector<Dual, 5> plastic_strain;
  Dual p;
  Dual f_np;
  Symmetric<Dual, 5> polarization;
  Symmetric<double, 5> moment;

  BACKSTRESS_INLINE void flow(const Dual& length, const Vector<Dual, 5>& middle,
                              const Vector<Dual, 5>& end) {
    Memory<double, 5> plain{values_of(plastic_strain), 0.0, 0.0, {}, moment};
    plain.flow(length.value(), values_of(middle), values_of(end));
    moment = plain.moment;
    plastic_strain = end;
    p += length;
  }
};

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
