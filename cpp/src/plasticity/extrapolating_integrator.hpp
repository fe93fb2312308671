// An integrator of second order for models that are too rough for the scheme of tableau.hpp.
//
// It takes each substep once whole and once in halves, with a step of first order. The difference
// is the error, and is then removed. It works on one point at a time. A step has:
//   elastic_time(state, from, load)        how much of the piece can be skipped
//   take(state, from, load, begin, end)    the step itself; false if it fails
//   doubt(start, half, end, ...)           a bound on errors that halving cannot see, as a stress
//   settle(state, trial)                   restores what extrapolation may have broken
#pragma once

#include "plasticity/piece.hpp"

namespace backstress {
inline namespace BACKSTRESS_ISA {

template <class Step, class Real, int D>
class Extrapolation {
  using Vec = Vector<Real, D>;
  using Point = State<Real, D>;

 public:
  using Pack = Real;

  Extrapolation(const Constants<Real>& constants, const Frame<Real, D>& axes, double allowed)
      : step(constants, axes),
        c(constants),
        frame(axes),
        tolerance(max(share * allowed, 1e-12)),
        max_attempts(static_cast<std::int64_t>(min(20000.0 + 1000.0 / std::sqrt(tolerance), 2e7))) {
  }

  // As Integrator::advance.
  bool advance(Point& state, const Vec& from, const Vec& to, bool wanted) {
    if (!wanted) return false;
    const Vec load = to - from;
    const Real allowed = allowed_error(c, frame, from, to, tolerance);
    Real now = step.elastic_time(state, from, load);
    Real time = 1.0;
    for (std::int64_t attempt = 0; now < 1.0; ++attempt) {
      if (attempt == max_attempts || time < shortest_time) return true;
      ++attempt_count;
      const bool last = now + 1.05 * time >= 1.0;
      if (last) time = 1.0 - now;
      const Real end = last ? Real(1.0) : now + time;
      const Real error_squared = attempt_substep(state, from, load, now, end) / square(allowed);
      if (error_squared <= 1.0) {
        extrapolate(state);
        step.settle(state, from + end * load);
        now = end;
      }
      // The error goes with the square of the time, so the staircase is taken to the power 1.5.
      const Real root = stepped_inverse_sixth_root(error_squared);
      time *= min(max(0.8 * root * sqrt(root), 0.2), 4.0);
    }
    return false;
  }

  [[nodiscard]] std::int64_t attempts() const { return attempt_count; }

  Step step;

 private:
  // Of the tolerance. It makes the results about as close as those of the main integrator.
  static constexpr double share = 0.1;
  static constexpr double failure = 1e10;

  // Returns the square of the relative error.
  Real attempt_substep(const Point& state, const Vec& from, const Vec& load, const Real& begin,
                       const Real& end) {
    const Real middle = 0.5 * (begin + end);
    whole.assign(state, c.pack_count);
    halves.assign(state, c.pack_count);
    if (!step.take(halves, from, load, begin, middle)) return failure;
    const Real middle_p = halves.p;
    if (!step.take(halves, from, load, middle, end)) return failure;
    if (!step.take(whole, from, load, begin, end)) return failure;

    Real error = square(c.two_shear) * norm_squared(halves.plastic_strain - whole.plastic_strain) +
                 square(step.doubt(state, middle_p, halves, from, load, begin, end));
    for (int i = 0; i < c.pack_count; ++i) error += norm_squared(halves.packs[i] - whole.packs[i]);
    const Real scale_squared = square(c.yield_radius) + norm_squared(state.centre(c.pack_count));
    const Real relative = error / scale_squared + square(halves.f_np - whole.f_np);
    return relative < failure ? relative : Real(failure);
  }

  void extrapolate(Point& state) const {
    state.plastic_strain = 2.0 * halves.plastic_strain - whole.plastic_strain;
    state.p = max(2.0 * halves.p - whole.p, state.p);
    state.f_np = max(2.0 * halves.f_np - whole.f_np, 0.0);
    state.polarization = 2.0 * halves.polarization - whole.polarization;
    state.moment = 2.0 * halves.moment - whole.moment;
    for (int i = 0; i < c.pack_count; ++i) state.packs[i] = 2.0 * halves.packs[i] - whole.packs[i];
  }

  const Constants<Real>& c;
  const Frame<Real, D>& frame;
  double tolerance;
  std::int64_t max_attempts;
  std::int64_t attempt_count = 0;
  Point whole;
  Point halves;
};

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
