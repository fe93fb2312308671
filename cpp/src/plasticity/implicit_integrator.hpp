// Takes a state along one straight piece of load, in as many substeps as the tolerance needs.
//
// Nothing but the state is carried from one piece to the next, so a run can be split anywhere.
// Every lane of a batch has its own substeps.
#pragma once

#include "plasticity/piece.hpp"

namespace backstress {
inline namespace BACKSTRESS_ISA {

// `Step` is `Substep` or `MasingSubstep`.
template <class Step, class Real, int D>
class Integrator {
  using Vec = Vector<Real, D>;

 public:
  using Pack = typename Step::Pack;

  // The constants and the frame must outlive it.
  Integrator(const Constants<Real, Pack>& constants, const Frame<Real, D>& axes, double allowed)
      : c(constants),
        frame(axes),
        tolerance(allowed),
        max_attempts(static_cast<std::int64_t>(10000.0 + 1000.0 / std::cbrt(tolerance))),
        substep(constants, axes, allowed) {}

  // Takes the wanted lanes from one trial stress to the next. Returns those that could not follow,
  // whose states are then part of the way.
  BACKSTRESS_INLINE Mask<Real> advance(State<Real, D, Pack>& state, const Vec& from, const Vec& to,
                                       const Mask<Real>& wanted) {
    const Vec load = to - from;
    const Vec relative = relative_stress(state, from);
    // Newton's method may have left the state a trace outside. Moving inwards is still elastic.
    const Real start_squared = norm_squared(relative);
    const Real radius_squared = max(square(yield_radius_at(c, state.p).value), start_squared);
    const auto elastic =
        norm_squared(values_of(relative + load)) <= value_of(radius_squared) * (1.0 + 1e-14);
    const Mask<Real> yielding = wanted && !elastic;
    if (!any(yielding)) return yielding;

    // A straight piece is elastic up to one moment and plastic from there on: wherever the load
    // is neutral, it turns n towards itself.
    const Real onset = min(exit_time(relative, load, radius_squared), 1.0);
    const Mask<Real> overloaded =
        yielding && prescribed_squared(frame, to) >= square(c.stress_bound) * (1.0 - 1e-12);
    const Real allowed = allowed_error(c, frame, from, to, tolerance);
    const Mask<Real> stuck = flow(state, to, load, relative + onset * load, sqrt(radius_squared),
                                  1.0 - onset, allowed, yielding && !overloaded);
    return overloaded || stuck;
  }

  // Substeps tried so far.
  [[nodiscard]] std::int64_t attempts() const { return attempt_count; }

 private:
  // s − β
  [[nodiscard]] BACKSTRESS_INLINE Vec relative_stress(const State<Real, D, Pack>& state,
                                                      const Vec& trial) const {
    return trial - scaled(frame.stiffness, state.plastic_strain) - state.centre(c.pack_count);
  }

  // Covers the last `remaining` of the piece, which is plastic. Returns the lanes that got stuck.
  BACKSTRESS_INLINE Mask<Real> flow(State<Real, D, Pack>& state, const Vec& to, const Vec& load,
                                    Vec relative, Real radius, Real remaining, const Real& allowed,
                                    Mask<Real> open) {
    Mask<Real> stuck = !every_lane<Real>();
    Real time = remaining;
    Real most_growth = 5.0;
    for (std::int64_t attempt = 0; any(open); ++attempt) {
      if (attempt == max_attempts) return stuck || open;
      ++attempt_count;
      substep.start(state, relative, radius, load);
      if (attempt == 0) time = substep.first_time(load, allowed, remaining);
      const auto last = 1.05 * time >= remaining;
      time = select(last, remaining, min(time, 0.5 * remaining));

      const Real error_squared = substep.attempt(state, load, time, allowed, open);
      const Mask<Real> accepted = open && error_squared <= 1.0;
      if (any(accepted)) substep.accept(accepted, state);
      open = open && !(accepted && last);
      if (!any(open)) break;

      remaining -= select(accepted, time, Real(0.0));
      relative = relative_stress(state, to - remaining * load);
      radius = norm(relative);
      const Real growth = 0.8 * stepped_inverse_sixth_root(error_squared);
      time *= min(max(growth, 0.2), most_growth);
      most_growth = select(accepted, Real(5.0), Real(1.0));
      stuck = stuck || (open && !accepted && !(time > shortest_time));
      open = open && !stuck;
    }
    return stuck;
  }

  const Constants<Real, Pack>& c;
  const Frame<Real, D>& frame;
  double tolerance;
  std::int64_t max_attempts;
  std::int64_t attempt_count = 0;
  Step substep;
};

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
