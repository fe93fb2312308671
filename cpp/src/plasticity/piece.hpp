// What every integrator needs to know of one straight piece of load.
#pragma once

#include "material/state.hpp"
#include "math/frame.hpp"

namespace backstress {
inline namespace BACKSTRESS_ISA {

// The time at which start + time·direction leaves a sphere that it starts in.
template <class Real, int D>
BACKSTRESS_INLINE Real exit_time(const Vector<Real, D>& start, const Vector<Real, D>& direction,
                                 const Real& radius_squared) {
  const Real speed_squared = norm_squared(direction);
  const Real outwards = dot(start, direction);
  const Real room = max(radius_squared - norm_squared(start), 0.0) * speed_squared;
  return (sqrt(square(outwards) + room) - outwards) / speed_squared;
}

// The square of the part of the stress that is prescribed outright.
template <class Real, int D>
BACKSTRESS_INLINE Value<Real> prescribed_squared(const Frame<Real, D>& frame,
                                                 const Vector<Real, D>& trial) {
  Value<Real> sum = 0.0;
  for (int j = 0; j < D; ++j)
    sum += select(frame.stiffness[j] > 0.0, 0.0, square(value_of(trial[j])));
  return sum;
}

// Under a prescribed strain errors fade. Under a stress they add up, as ratcheting strain does.
template <class Real, int D, class Pack>
BACKSTRESS_INLINE Value<Real> allowed_error(const Constants<Real, Pack>& c,
                                            const Frame<Real, D>& frame,
                                            const Vector<Real, D>& from, const Vector<Real, D>& to,
                                            double tolerance) {
  const Value<Real> prescribed = prescribed_squared(frame, from) + prescribed_squared(frame, to);
  const auto accumulates = prescribed > 1e-12 * square(c.yield_radius);
  return max(select(accumulates, c.ratcheting_share, c.relaxation_share) * tolerance, 1e-12);
}

// A substep shorter than this share of the piece is lost in rounding.
inline constexpr double shortest_time = 1e-15;

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
