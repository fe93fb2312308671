// One plastic substep of the scheme in tableau.hpp.
//
// Under any control the stress is s = trial − K·e_pl, and the axes are chosen so that K is
// diagonal. Each stage is a return to the yield surface: Newton's method finds Δp, the flow
// direction n and the backstresses from
//     βᵢ = baseᵢ + Δp·gᵢ(βᵢ, n),    trial − K·(base + 1.5·Δp·n) − Σβᵢ = S·n,    |n| = 1.
// The backstresses are eliminated one by one, which leaves a system the size of the space.
#pragma once

#include "plasticity/hardening.hpp"
#include "plasticity/linear_backstresses.hpp"

namespace backstress {
inline namespace BACKSTRESS_ISA {

template <class Rule, class Real, int D>
class Substep {
  using Vec = Vector<Real, D>;
  using Plain = Value<Real>;  // for what only decides, and so needs no slopes
  using Backstresses = std::conditional_t<Rule::is_linear, LinearBackstresses<Rule, Real, D>,
                                          StagedBackstresses<Rule, Real, D>>;

 public:
  using Pack = typename Rule::Number;
  using Packed = Vector<Pack, D>;

  Substep(const Constants<Real, Pack>& constants, const Frame<Real, D>& frame, double tolerance)
      : c(constants),
        stiffness(frame.stiffness),
        hardening(constants, frame),
        first_share(8.0 * std::cbrt(tolerance)),
        backstresses(constants) {}

  // Takes the slopes at a state on the yield surface. `relative` is s − β there, `radius` is its
  // length, and `load` is the change of the trial stress per unit of time.
  BACKSTRESS_INLINE void start(const State<Real, D, Pack>& state, const Vec& relative,
                               const Real& radius, const Vec& load) {
    const Real inverse_radius = 1.0 / radius;
    start_normal = inverse_radius * relative;
    start_rate_factor = 1.0;
    if (hardening.active()) {
      hardening.start(state, start_normal);
      start_rate_factor = hardening.rate_factor();
    }
    const Centre<Real, D> centre = backstresses.start(state.packs, start_normal);
    start_stress = relative + centre.value;
    stress_scale_squared = square(c.yield_radius) + norm_squared(values_of(centre.value));

    const Vec resistance = 1.5 * scaled(stiffness, start_normal) +
                           rated(start_rate_factor, centre.slope) +
                           yield_radius_at(c, state.p).slope * start_normal;
    const Real modulus = dot(start_normal, resistance);
    flow_rate = select(modulus > 0.0, max(dot(start_normal, load), 0.0) / modulus, Real(0.0));
    normal_rate = inverse_radius * (load - flow_rate * resistance);
  }

  // The length of the first substep, where the last `remaining` of a piece is plastic. After an
  // elastic stretch the fastest backstress is far from where it is heading, so it sets the pace.
  [[nodiscard]] BACKSTRESS_INLINE Real first_time(const Vec& /*load*/, const Real& /*tolerance*/,
                                                  const Real& remaining) {
    attempts_in_piece = 0;
    const auto yields_anew = remaining < 0.999;
    if (!any(yields_anew)) return remaining;
    const Real fastest_time = 1.0 / (flow_rate * start_rate_factor * c.fastest_recall + 1e-100);
    return select(yields_anew, first_share * fastest_time, remaining);
  }

  // Tries a substep. Returns (error/tolerance)², which is huge where Newton's method failed.
  BACKSTRESS_INLINE Real attempt(const State<Real, D, Pack>& state, const Vec& load,
                                 const Real& time, const Real& tolerance,
                                 const Mask<Real>& wanted) {
    first_flow = tableau::diagonal * time * flow_rate;
    allowed_squared = square(value_of(tolerance)) * stress_scale_squared;
    newton_limit_squared = newton_share * allowed_squared;
    const Plain constraint =
        1.5 * dot(values_of(start_normal), scaled(stiffness, values_of(start_normal)));
    const Plain harmless = (harmless_slope * constraint + least_slope * c.two_shear) /
                           (value_of(start_rate_factor) * c.fastest_recall);
    const Mask<Real> is_stiff = allowed_squared > square(harmless);
    if (++attempts_in_piece > usual_attempts) {
      const Plain tight = max(newton_share * square(harmless), 1e-28 * stress_scale_squared);
      newton_limit_squared = min(newton_limit_squared, tight);
    }
    const Plain inverse_allowed = 1.0 / allowed_squared;

    Mask<Real> solved = wanted;
    // In a loop, one inlined copy of `solve` serves all three stages.
    for (int stage = 2; stage <= 4; ++stage) {
      if (stage == 2) begin<2>(state, load, time);
      if (stage == 3) begin<3>(state, load, time);
      if (stage == 4) begin<4>(state, load, time);
      if constexpr (Rule::is_linear) {
        solved = solve(state, solved);
      } else {
        solved = solve_in_a_call(state, solved);
      }
      if (!any(solved)) return failure;
    }

    const Plain ratio = (backstresses.error_squared() + error_squared()) * inverse_allowed;
    if (any(solved && is_stiff && ratio <= 1.0)) solved = solved && (!is_stiff || can_go_on(state));
    return select(solved && ratio < failure, ratio, Plain(failure));
  }

  // Moves the state to the end of the substep that was tried last.
  BACKSTRESS_INLINE void accept(const Mask<Real>& accepted, State<Real, D, Pack>& state) const {
    const Real length = select(accepted, max(p_change.value, 0.0), Real(0.0));
    const Vec from = state.plastic_strain;
    const Vec to = select(accepted, from + plastic_change.value, from);
    // The midpoint is that of the cubic along the flow directions at both ends.
    const Vec bulge = select(accepted, (1.5 / 8.0 * length) * (start_normal - normal), zero());
    state.flow(length, 0.5 * (from + to) + bulge, to);
    for (int i = 0; i < c.pack_count; ++i) {
      state.packs[i] = select(accepted, backstresses.end(i), state.packs[i]);
    }
    if (hardening.active()) hardening.accept(accepted, state);
  }

  static constexpr double failure = 1e30;

 private:
  static constexpr int max_iterations = 7;
  // Newton's method may leave this share of the tolerance, squared.
  static constexpr double newton_share = 0.1 * 0.1;
  // An error in a backstress comes back, times its rate, as a false slope in the next substep. That
  // is harmless below this share of the control's stiffness, or under stress control of 2G.
  static constexpr double harmless_slope = 0.3;
  static constexpr double least_slope = 0.003;
  // A piece that takes more attempts may suffer from such slopes, so Newton's method leaves less.
  static constexpr int usual_attempts = 12;

  BACKSTRESS_INLINE static Vec zero() { return Vec::zero(); }
  BACKSTRESS_INLINE static Vec summed(const Packed& v) { return v.template summed_to<Real>(); }

  // Most materials have no factor on their rates, and the product would hold up all that follows.
  template <class Quantity>
  [[nodiscard]] BACKSTRESS_INLINE Quantity rated(const Real& rate_factor, const Quantity& x) const {
    return hardening.active() ? rate_factor * x : x;
  }

  // Of all but the backstresses. The scheme's own estimate changes sign as a long substep grows,
  // and so can vanish by chance. A bound of fourth order for the turn of n stands in there.
  [[nodiscard]] BACKSTRESS_INLINE Plain error_squared() const {
    Plain relative = square(0.03 * square(norm_squared(values_of(normal - start_normal))));
    if (hardening.active()) relative += value_of(hardening.error_squared());
    return relative * stress_scale_squared +
           square(c.two_shear) * norm_squared(values_of(plastic_change.error()));
  }

  // Whether more load would give more flow at the end of the substep. A very stiff backstress that
  // has overshot, though within the tolerance, falls back so fast that it does not.
  BACKSTRESS_NOINLINE Mask<Real> can_go_on(const State<Real, D, Pack>& state) const {
    const Vec end_normal = (1.0 / norm(normal)) * normal;
    Packed slopes = Packed::zero();
    for (int i = 0; i < c.pack_count; ++i) {
      Rule rule;
      rule.evaluate(c.packs[i], backstresses.end(i), end_normal.template as<Pack>());
      slopes += rule.slope;
    }
    // Only most of the control's stiffness counts, which leaves a margin for rounding.
    const Vec resistance = 1.4 * scaled(stiffness, end_normal) + start_rate_factor * summed(slopes);
    return dot(end_normal, resistance) + yield_radius_at(c, state.p + p_change.value).slope > 0.0;
  }

  // Sets the stage's bases, and guesses its Δp and n from the stages before.
  template <int Stage>
  BACKSTRESS_INLINE void begin(const State<Real, D, Pack>& state, const Vec& load,
                               const Real& time) {
    using tableau::second_time;
    backstresses.template begin<Stage>(state.packs, rated(start_rate_factor, first_flow),
                                       start_normal);
    if constexpr (Stage == 2) {
      plastic_change.template rebase<2>(zero(), (1.5 * first_flow) * start_normal);
      p_change.template rebase<2>(0.0, first_flow);
      elastic_stress = start_stress + (second_time * time) * load;
      flow = first_flow;
      normal = start_normal + (second_time * time) * normal_rate;
    } else {
      plastic_change.template rebase<Stage>(zero(), plastic_change.value);
      p_change.template rebase<Stage>(0.0, p_change.value);
    }
    if constexpr (Stage == 3) {
      const Vec turn = time * normal_rate;
      const Vec bend = normal - start_normal - second_time * turn;
      elastic_stress = start_stress + time * load;
      flow = max((1.0 - 1.0 / second_time) * first_flow + (1.0 / second_time) * flow, 0.0);
      normal = start_normal + turn + (1.0 / square(second_time)) * bend;
    }
    if (hardening.active()) {
      hardening.template begin<Stage>(state, first_flow, state.p + p_change.base + flow);
    }
  }

  // A lane stops iterating once it has converged, so that its mates cannot change its result.
  BACKSTRESS_INLINE Mask<Real> solve(const State<Real, D, Pack>& state, const Mask<Real>& wanted) {
    const Vec trial = elastic_stress - scaled(stiffness, plastic_change.base);
    Mask<Real> open = wanted;
    Mask<Real> solved = !every_lane<Real>();
    // All lanes take the first iteration, so it need not wait for the last stage's verdict.
    Mask<Real> moving = every_lane<Real>();
    for (int iteration = 0; iteration < max_iterations && any(open); ++iteration) {
      const Progress progress = iterate(state, trial, moving);
      const auto converged = progress.left_squared <= newton_limit_squared;
      solved = solved || (open && converged && progress.stable);
      open = open && !converged && progress.left_squared < 1e4 * stress_scale_squared;
      moving = open;
    }
    plastic_change.value = plastic_change.base + (1.5 * flow) * normal;
    p_change.value = p_change.base + flow;
    return solved;
  }

  // Inlining gains nothing for the longer equations, and takes long to compile.
  BACKSTRESS_NOINLINE Mask<Real> solve_in_a_call(const State<Real, D, Pack>& state,
                                                 const Mask<Real>& wanted) {
    return solve(state, wanted);
  }

  struct Progress {
    Plain left_squared;  // the error that the iteration has left, as a stress
    Mask<Real> stable;   // more load gives more flow
  };

  BACKSTRESS_INLINE Progress iterate(const State<Real, D, Pack>& state, const Vec& trial,
                                     const Mask<Real>& open) {
    const Real rate_factor = hardening.active() ? hardening.rate_factor() : Real(1.0);
    const Real a = rated(rate_factor, flow);
    typename Backstresses::Matrix matrix;
    const Centre<Real, D> centre = backstresses.linearize(a, normal, matrix);

    const Vec centre_slope = rated(rate_factor, centre.slope);
    const Radius<Real> radius = yield_radius_at(c, state.p + p_change.base + flow);
    Vec diagonal;
    for (int j = 0; j < D; ++j) diagonal[j] = radius.value + 1.5 * flow * stiffness[j];
    Vec misfit = trial - scaled(diagonal, normal) - centre.value;
    Vec resistance = 1.5 * scaled(stiffness, normal) + radius.slope * normal + centre_slope;
    if constexpr (D > 1) matrix.template summed_to<Real>().solve(diagonal, misfit, resistance);
    const Real modulus = dot(normal, resistance);
    const Real shortfall = 0.5 - 0.5 * norm_squared(normal);
    Real more_flow = (dot(normal, misfit) - shortfall) / modulus;
    Vec turn = zero();
    if constexpr (D > 1) turn = select(open, misfit - more_flow * resistance, turn);
    more_flow = select(open, more_flow, Real(0.0));

    // What is left is the size of the correction times how far it bends the equations.
    const Plain flow_modulus = 1.5 * c.two_shear;
    const Plain fastest = value_of(rate_factor) * c.fastest_recall;
    Plain size_squared = square(flow_modulus * value_of(more_flow));
    Plain bend_squared =
        square(value_of(more_flow) * (fastest / (1.0 + abs(value_of(flow)) * fastest)));
    if constexpr (D > 1) {
      const Plain turn_squared = norm_squared(values_of(turn));
      size_squared += turn_squared * square(c.yield_radius + flow_modulus * value_of(flow));
      bend_squared += turn_squared;
    }
    const Movement<Real> moved =
        backstresses.correct({a, normal, rated(rate_factor, more_flow), turn, open});
    if constexpr (!Rule::is_linear) bend_squared += moved.bend_squared;
    flow += more_flow;
    normal += turn;

    Plain left_squared = (size_squared + moved.size_squared) * bend_squared;
    if (hardening.active()) {
      const Real lag =
          hardening.follow(flow, normal, state.p + p_change.base + flow,
                           state.plastic_strain + plastic_change.base + (1.5 * flow) * normal);
      left_squared += square(value_of(lag * flow)) * norm_squared(values_of(centre_slope));
    }
    return {left_squared, modulus > 0.0};
  }

  const Constants<Real, Pack>& c;
  Vector<Plain, D> stiffness;
  Hardening<Real, D, Pack> hardening;
  double first_share;  // of the fastest backstress's time

  Vec start_stress;
  Vec start_normal;
  Vec normal_rate;
  Real flow_rate;
  Real start_rate_factor;
  Plain stress_scale_squared;

  int attempts_in_piece = 0;
  Plain allowed_squared;
  Plain newton_limit_squared;
  Real first_flow;
  Vec elastic_stress;  // in the present stage, if nothing flowed in the substep
  Real flow;           // the present stage's own Δp
  Vec normal;
  Staged<Real> p_change;
  Staged<Vec> plastic_change;
  Backstresses backstresses;
};

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
