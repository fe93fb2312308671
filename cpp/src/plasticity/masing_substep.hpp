// One plastic substep of Masing's rule, whose corners a Runge-Kutta scheme would have to creep
// past.
//
// While the plastic strain runs straight, each backstress has a closed form, through its corner and
// beyond (Krieg and Krieg, 1977). So a proportional load is exact in one substep of any length.
// Where the flow direction turns from n₀ to n, the plastic strain follows the chord of its arc, and
// the closed form gains a term for the arc, which makes the substep one of second order. Newton's
// method finds n and the chord's length x from
//     trial − 1.5·x·K·chord − Σβᵢ(x, chord, n) = S·n,    |n| = 1.
#pragma once

#include "plasticity/hardening.hpp"

namespace backstress {
inline namespace BACKSTRESS_ISA {

template <class Real, class PackNumber, int D>
class MasingSubstep {
  using Vec = Vector<Real, D>;

 public:
  using Pack = PackNumber;

  MasingSubstep(const Constants<Real, Pack>& constants, const Frame<Real, D>& frame,
                double /*tolerance*/)
      : c(constants), stiffness(frame.stiffness), hardening(constants, frame) {}

  // The members that `Integrator` calls are described in substep.hpp.
  BACKSTRESS_INLINE void start(const State<Real, D, Pack>& state, const Vec& relative,
                               const Real& radius, const Vec& load) {
    start_normal = (1.0 / radius) * relative;
    start_rate_factor = 1.0;
    if (hardening.active()) {
      hardening.start(state, start_normal);
      start_rate_factor = hardening.rate_factor();
    }
    const Packed n = start_normal.template as<Pack>();
    Packed backstresses = Packed::zero();
    Packed slopes = Packed::zero();
    for (int i = 0; i < c.pack_count; ++i) {
      Masing::Equation<Pack, D> equation;
      equation.evaluate(c.packs[i], state.packs[i], n);
      backstresses += state.packs[i];
      slopes += equation.slope;
    }
    start_centre = summed(backstresses);
    start_stress = relative + start_centre;
    stress_scale = sqrt(square(c.yield_radius) + norm_squared(start_centre));

    const Vec resistance = 1.5 * scaled(stiffness, start_normal) +
                           start_rate_factor * summed(slopes) +
                           yield_radius_at(c, state.p).slope * start_normal;
    const Real modulus = dot(start_normal, resistance);
    push = max(dot(start_normal, load), 0.0);
    flow_rate = select(modulus > 0.0, push / modulus, Real(0.0));
    sideways = load - flow_rate * resistance;
  }

  // A load at an angle θ to n that travels λ times the stress turns n by about θ·λ.
  [[nodiscard]] BACKSTRESS_INLINE Real first_time(const Vec& load, const Real& tolerance,
                                                  const Real& remaining) const {
    if constexpr (D == 1) return remaining;
    const Real speed_squared = norm_squared(load) + 1e-200;
    const Real angle_squared = max(1.0 - square(push) / speed_squared, 1e-30);
    const Real first_travel =
        stepped_inverse_sixth_root(angle_squared * square(first_error / tolerance));
    return first_travel * stress_scale / sqrt(speed_squared);
  }

  BACKSTRESS_NOINLINE Real attempt(const State<Real, D, Pack>& state, const Vec& load,
                                   const Real& time, const Real& tolerance,
                                   const Mask<Real>& wanted) {
    const Real allowed_squared = square(tolerance * stress_scale);
    const Vec trial = start_stress + time * load;
    length = time * flow_rate;
    normal = start_normal;
    if constexpr (D > 1) {
      // n closes in on the load's direction exponentially, so its mean lies past the middle.
      travel = time * push / stress_scale;
      const Real decay = decay_by_travel * travel;
      weight = (6.0 + decay * (4.0 + decay)) / (12.0 + decay * (6.0 + decay));
      normal =
          unit((c.yield_radius + guess_damping * time * push) * start_normal + time * sideways);
    }

    Mask<Real> open = wanted;
    Mask<Real> solved = !every_lane<Real>();
    for (int iteration = 0; iteration < max_iterations; ++iteration) {
      const Correction step = correction(state, trial);
      const auto converged = step.size_squared <= newton_share * allowed_squared;
      solved = solved || (open && converged && step.stable);
      open = open && !converged && step.stable;
      if (!any(open)) break;
      // A lane that has converged stays as it is, so that its mates cannot change its result.
      length = select(open, max(length + step.length, 0.0), length);
      if constexpr (D > 1) normal = select(open, unit(normal + step.turn), normal);
    }
    const Real ratio = error_squared(time * flow_rate) / allowed_squared;
    return select(solved && ratio < failure, ratio, Real(failure));
  }

  BACKSTRESS_INLINE void accept(const Mask<Real>& accepted, State<Real, D, Pack>& state) const {
    const Real flow = select(accepted, arc_length(), Real(0.0));
    const Vec from = state.plastic_strain;
    const Vec to = select(accepted, from + (1.5 * length) * chord, from);
    const Vec bulge = select(accepted, (1.5 / 8.0 * flow) * (start_normal - normal), Vec::zero());
    state.flow(flow, 0.5 * (from + to) + bulge, to);
    for (int i = 0; i < c.pack_count; ++i) {
      state.packs[i] = select(accepted, ends[i], state.packs[i]);
    }
    if (hardening.active()) hardening.accept(accepted, state);
  }

 private:
  using Packed = Vector<Pack, D>;

  static constexpr double failure = 1e30;
  // Newton's method comes from below, and passes a few corners of the curve in each iteration.
  static constexpr int max_iterations = 14;
  // It may leave this share of the tolerance, squared. In one dimension it ends on the exact root.
  static constexpr double newton_share = D == 1 ? 1e-8 : 0.4 * 0.4;

  // The error of a substep is its turn of n, times its length as a stress, times how far n bends.
  // n bends as the load travels, as n turns, and as the flow speeds up past a corner of the curve.
  // With these weights, random and circular paths come within 0.06 % at the default tolerance.
  static constexpr double error_by_travel = 0.07;
  static constexpr double error_by_turn = 0.08;
  static constexpr double error_by_speedup = 0.04;
  static constexpr double error_by_hardening = 0.1;
  // The error over θ·λ³, on the large side so that the first substep is seldom refused.
  static constexpr double first_error = 0.25;
  // Only the saturated part of the stress turns with n, so n decays faster than the load travels.
  static constexpr double decay_by_travel = 1.5;
  // The share of the travel that holds back the first guess of n. It saves most iterations.
  static constexpr double guess_damping = 0.3;

  BACKSTRESS_INLINE static Vec unit(const Vec& v) { return (1.0 / norm(v)) * v; }
  BACKSTRESS_INLINE static Vec summed(const Packed& v) { return v.template summed_to<Real>(); }

  [[nodiscard]] BACKSTRESS_INLINE Real arc_length() const {
    if constexpr (D == 1) return length;
    return length * (1.0 + (1.0 / 24.0) * norm_squared(normal - start_normal));
  }

  // The backstresses at the end of the substep, summed, with their derivatives.
  struct Sums {
    Packed centre = Packed::zero();
    Packed slope = Packed::zero();  // against x, at a rate factor of 1
    Pack by_chord = 0.0;            // against a turn of the chord
    Pack by_lead = 0.0;             // against a turn of n beyond the chord
  };

  // Moves a backstress by `drive` along `way`, the chord. `lead` is 2·(n − chord).
  BACKSTRESS_INLINE static Packed moved(const BackstressConstants<Pack>& term, const Packed& beta,
                                        const Pack& drive, const Packed& way, const Packed& lead,
                                        Sums& sums) {
    const Packed linear = beta + drive * way;
    const auto slides = norm_squared(linear) * term.inverse_saturation_squared > 1.0;
    if constexpr (D == 1) {
      sums.slope += select(slides, Pack(0.0), term.modulus) * way;
      return select(slides, term.saturation * way, linear);
    } else {
      if (!any(slides)) {
        sums.slope += term.modulus * way;
        sums.by_chord += drive;
        return linear;
      }
      // In units of the saturation: β meets its sphere after `gap`, at an angle to `way` with this
      // cosine. The tangent of half that angle then falls as exp(−slide).
      const Pack inverse = term.saturation * term.inverse_saturation_squared;
      const Pack along = dot(beta, way);
      const Pack room = max(1.0 - norm_squared(beta) * term.inverse_saturation_squared, 0.0);
      const Pack cosine = sqrt(square(inverse * along) + room);
      const Pack gap = cosine - inverse * along;
      const Pack whole = inverse * drive + 1e-30;
      const Pack slide = min(max(whole - gap, 0.0), 50.0);
      const Pack half = 0.5 * slide;
      const Pack growth =
          square(1.0 + half * (1.0 + half * (0.5 + half * (1.0 / 6.0 + half * (1.0 / 24.0)))));
      const Pack ahead = (1.0 + cosine) * square(growth);
      const Pack divisor = ahead + (1.0 - cosine);
      const Pack shared = 1.0 / (divisor * growth * whole);  // one division serves all three
      const Pack over_divisor = shared * growth * whole;
      const Pack fade = 2.0 * growth * over_divisor;
      const Pack new_along = term.saturation * (ahead - (1.0 - cosine)) * over_divisor;
      // The longer it has slid, the more it follows the end of the arc and not its chord.
      const Pack follow = term.saturation * shared * divisor *
                          ((0.5 * whole - 1.0) * (growth - 1.0) + slide * (1.0 - 0.5 * gap));
      Packed slid = fade * beta + (new_along - fade * along) * way + follow * lead;
      slid = (1.5 - 0.5 * norm_squared(slid) * term.inverse_saturation_squared) * slid;

      const Pack recalled = select(slides, new_along * term.inverse_saturation_squared, Pack(0.0));
      const Packed across = fade * (beta - along * way);
      sums.slope += term.modulus * (way - recalled * (across + new_along * way));
      sums.by_chord += select(slides, new_along - fade * along, drive);
      sums.by_lead += select(slides, follow, Pack(0.0));
      return select(slides, slid, linear);
    }
  }

  struct Correction {
    Real length;
    Vec turn;
    Real size_squared;  // as a stress
    Mask<Real> stable;  // more load gives more flow
  };

  // Takes the backstresses to the present x and n, and returns Newton's step from there.
  BACKSTRESS_INLINE Correction correction(const State<Real, D, Pack>& state, const Vec& trial) {
    chord = start_normal;
    if constexpr (D > 1) chord = unit(start_normal + weight * (normal - start_normal));
    const Real p = state.p + arc_length();
    end_rate_factor = start_rate_factor;
    if (hardening.active()) {
      hardening.follow_trapezoid(state, arc_length(), normal,
                                 state.plastic_strain + (1.5 * length) * chord);
      end_rate_factor = hardening.rate_factor();
    }
    const Pack scaled_length = 0.5 * (start_rate_factor + end_rate_factor) * length;
    const Packed way = chord.template as<Pack>();
    const Packed lead = (2.0 * (normal - chord)).template as<Pack>();
    Sums sums;
    for (int i = 0; i < c.pack_count; ++i) {
      const auto& term = c.packs[i];
      ends[i] = moved(term, state.packs[i], term.modulus * scaled_length, way, lead, sums);
      sums.centre += ends[i];
    }

    centre = summed(sums.centre);
    const Radius<Real> radius = yield_radius_at(c, p);
    const Vec relief = 1.5 * scaled(stiffness, chord);
    Vec misfit = trial - length * relief - centre - radius.value * normal;
    const Real misfit_squared = norm_squared(misfit);
    Vec resistance = relief + end_rate_factor * summed(sums.slope) + radius.slope * normal;
    if constexpr (D > 1) {
      const Real across = radius.value + weight * total<Real>(sums.by_chord) +
                          2.0 * (1.0 - weight) * total<Real>(sums.by_lead);
      for (int j = 0; j < D; ++j) {
        const Real inverse = 1.0 / (across + 1.5 * weight * length * stiffness[j]);
        misfit[j] *= inverse;
        resistance[j] *= inverse;
      }
    }
    const Real modulus = dot(normal, resistance);
    const Real more = dot(normal, misfit) / modulus;
    return {more, misfit - more * resistance, misfit_squared + square(1.5 * c.two_shear * more),
            modulus > 0.0};
  }

  // As a stress. `steady_length` is x had the flow kept its first speed.
  [[nodiscard]] BACKSTRESS_INLINE Real error_squared(const Real& steady_length) const {
    Real error = 0.0;
    Real turn = 0.0;
    if constexpr (D > 1) {
      turn = norm(normal - start_normal);
      const Real speedup = abs(length - steady_length) / (length + steady_length + 1e-100);
      const Real moved_by = norm(centre - start_centre) + 1.5 * c.two_shear * length;
      error = turn * moved_by *
              (error_by_travel * travel / (1.0 + travel) + error_by_turn * turn +
               error_by_speedup * speedup);
    }
    if (hardening.active()) {
      const Real change = length * (c.nonproportional_rate + c.tensor_rate + c.isotropic_rate);
      const Real stiffening = abs(end_rate_factor / start_rate_factor - 1.0);
      error += error_by_hardening *
               (stress_scale * change * square(change + turn) +
                norm(centre - start_centre) * stiffening * (stiffening + change + turn));
    }
    return square(error);
  }

  const Constants<Real, Pack>& c;
  Vector<Value<Real>, D> stiffness;
  Hardening<Real, D, Pack> hardening;

  Vec start_stress;
  Vec start_centre;
  Vec start_normal;
  Vec sideways;  // the part of the load that turns n
  Real push;     // the part along n
  Real flow_rate;
  Real start_rate_factor;
  Real stress_scale;

  Real travel;  // of the trial stress along n, over the stress scale
  Real weight;  // of n in the chord
  Real length;  // of the chord, as a Δp
  Vec normal;
  Vec chord;
  Vec centre;
  Real end_rate_factor;
  Packed ends[max_packs<Real, Pack>];
};

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
