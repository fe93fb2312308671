#include "cycling/saturation.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "material/moi_factor.hpp"
#include "material/stored_state.hpp"
#include "material/yield_radius.hpp"

namespace backstress {
namespace {

// A slower rate has the same steady state, but its changes would be lost to rounding.
constexpr double slowest_rate = 1e-2;
// After so many decay lengths, an exponential is below the integrator's tightest tolerance.
constexpr double decays = 25.0;
// The MOI rule remembers so many steady periods that a few more leave its factor as it is.
constexpr double remembered_periods = 1e6;
// A period that moves a variable by less of its way than this shows only rounding.
constexpr double least_share = 1e-13;

// The rate of the term that takes longest, or zero if there is none.
double isotropic_rate(const Model& model) {
  const double rate = std::max(model.isotropic_rate, model.voce_rate);
  if (model.voce_drop == 0.0) return rate;
  return rate > 0.0 ? std::min(rate, model.voce_drop_rate) : model.voce_drop_rate;
}

double quickened(double rate) { return rate > 0.0 ? std::max(rate, slowest_rate) : 0.0; }

bool follows_moi(const Model& model) {
  return has_evolving_f_np(model) && model.nonproportional_rule == NonproportionalRule::moi;
}

Model quickened(Model model) {
  for (double* rate : {&model.isotropic_rate, &model.voce_rate, &model.voce_drop_rate,
                       &model.nonproportional_rate, &model.tensor_rate}) {
    *rate = quickened(*rate);
  }
  return model;
}

// The p at which a radius that both grows and drops first rises through `radius`.
double rising_through(const Model& model, double radius) {
  // The radius turns once at most, so a scan at this ratio can miss only a graze.
  constexpr double ratio = 1.1;
  const double last = decays / isotropic_rate(model);
  double low = 0.0;
  double high = least_share;
  while (!(yield_radius(model, low) < radius && yield_radius(model, high) >= radius)) {
    if (high > last) return std::numeric_limits<double>::infinity();
    low = high;
    high *= ratio;
  }
  while (high - low > least_share * high) {
    const double middle = 0.5 * (low + high);
    (yield_radius(model, middle) < radius ? low : high) = middle;
  }
  return high;
}

}  // namespace

bool has_evolving_f_np(const Model& model) {
  const NonproportionalRule rule = model.nonproportional_rule;
  return (rule == NonproportionalRule::tanaka || rule == NonproportionalRule::moi) &&
         model.nonproportional_rate > 0.0;
}

Model cycling_model(const Model& model) {
  return follows_moi(model) ? frozen_model(model) : quickened(model);
}

Model frozen_model(const Model& model) {
  Model frozen = quickened(model);
  if (has_evolving_f_np(model)) {
    // One model for all points, where the rule `constant` would need one for each F.
    frozen.nonproportional_rule = NonproportionalRule::tanaka;
    frozen.nonproportional_rate = frozen.tensor_rate = 0.0;
  }
  return frozen;
}

double arresting_p(const Model& model, double radius) {
  if (model.voce_drop != 0.0) return rising_through(quickened(model), radius);
  if (model.voce_rate == 0.0 || model.voce_growth <= 0.0) {
    return std::numeric_limits<double>::infinity();
  }
  const double share = std::clamp((radius - model.yield_radius) / model.voce_growth, 0.0, 1.0);
  return -std::log1p(-share) / quickened(model.voce_rate);
}

void saturate(const Model& model, double radius, const Values& earlier, Values& state) {
  if (const double rate = quickened(isotropic_rate(model)); rate > 0.0) {
    state[stored::p] = std::min(arresting_p(model, radius), decays / rate);
  }
  if (has_evolving_f_np(model)) {
    std::copy(&earlier[stored::f_np], &earlier[stored::moment], &state[stored::f_np]);
  }
}

Values with_steady_f_np(const Model& model, const Values& before, const Values& after) {
  Values steady = after;
  const double flow = after[stored::p] - before[stored::p];
  if (follows_moi(model)) {
    Frame<double, 5> frame{};
    for (int i = 0; i < 5; ++i) frame.axes[i][i] = 1.0;
    const auto moment = read_vector<15>(&after[stored::moment]);
    if (flow > 0.0) steady[stored::f_np] = moi_factor<double, 5>(moment, frame);
    return steady;
  }
  // Each of Tanaka's equations is linear in its own variable, so one period gives its limit.
  for (int i = stored::f_np; i < stored::moment; ++i) {
    const double rate =
        quickened(i == stored::f_np ? model.nonproportional_rate : model.tensor_rate);
    const double share = -std::expm1(-rate * flow);
    if (share > least_share) steady[i] = before[i] + (after[i] - before[i]) / share;
  }
  steady[stored::f_np] = std::clamp(steady[stored::f_np], 0.0, std::sqrt(2.0));
  return steady;
}

void make_resumable(const Model& model, Values& state) {
  if (const double rate = isotropic_rate(model); rate > 0.0) {
    state[stored::p] *= quickened(rate) / rate;
  }
  if (follows_moi(model)) {
    write_vector(remembered_periods * read_vector<15>(&state[stored::moment]),
                 &state[stored::polarization]);
  }
}

}  // namespace backstress
