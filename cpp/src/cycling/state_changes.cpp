#include "cycling/state_changes.hpp"

#include <algorithm>
#include <cmath>
#include <string_view>

#include "material/choose_rule.hpp"
#include "material/stored_state.hpp"
#include "material/yield_radius.hpp"

namespace backstress {
namespace {

// Newton's method leaves a flowing point closer to its yield surface than this share of the radius.
constexpr double on_surface = 1e-3;
// The share of the softening that may be left to come when it counts as over.
constexpr double spent_softening = 1e-3;
// As a share of the stress.
constexpr double negligible_hardening = 1e-3;
// An error of p, relative to p, moves an exponential hardening by at most 1/e of its whole range,
// which is itself a fraction of the stress.
constexpr double hardening_p_weight = 0.2;
// Otherwise p is only reported.
constexpr double passive_p_weight = 0.01;

// Whether each backstress is linear up to its saturation, and stays there.
bool is_masing(const Model& model) {
  return std::string_view(find_rule(model.rule)->name) == "masing";
}

bool hardens_with_p(const Model& model) {
  return (model.voce_rate > 0.0 && model.voce_growth != 0.0) || model.voce_drop != 0.0 ||
         (model.isotropic_rate > 0.0 && model.initial_ratio != 1.0);
}

Deviator backstress(const double* state, int i) { return read_vector<5>(state + stored::size(i)); }

Deviator stress_of(const double* state) {
  return stress_deviator(read_vector<6>(state + stored::stress));
}

}  // namespace

bool is_stable(const Model& model) {
  if (hardens_with_p(model)) return false;
  const auto is_linear = [](const Backstress& term) { return term.recall == 0.0; };
  return is_masing(model) || scheme_of(model) == Scheme::nested_surfaces ||
         std::all_of(model.backstresses, model.backstresses + model.backstress_count, is_linear);
}

bool may_quicken(const Model& model, const double* before, const double* after) {
  if (!(after[stored::p] > before[stored::p])) return false;
  const double rate = model.voce_growth < 0.0     ? model.voce_rate
                      : model.initial_ratio > 1.0 ? model.isotropic_rate
                                                  : 0.0;
  const auto goes_on = [&](double speed) {
    return speed > 0.0 && std::exp(-speed * after[stored::p]) > spent_softening;
  };
  return goes_on(rate) || (model.voce_drop > 0.0 && goes_on(model.voce_drop_rate));
}

bool only_closes(const Model& model, const double* before, const double* after, double left) {
  const double hardening = model.alpha * (after[stored::f_np] - before[stored::f_np]);
  return is_masing(model) && is_stable(model) && std::abs(hardening) * left < negligible_hardening;
}

double stress_change(const Model& model, const double* before, const double* after) {
  double carried = model.yield_radius;
  double moved = 0.0;
  for (int i = 0; i < model.backstress_count; ++i) {
    carried += norm(backstress(after, i));
    moved += norm(backstress(after, i) - backstress(before, i));
  }
  const double growth =
      yield_radius(model, after[stored::p]) - yield_radius(model, before[stored::p]);
  moved = std::max({moved, norm(stress_of(after) - stress_of(before)), std::abs(growth)});
  const auto to_come = [&](const double* state) {
    return (model.initial_ratio - 1.0) * std::exp(-model.isotropic_rate * state[stored::p]);
  };
  const double hardening = std::abs(to_come(after) - to_come(before)) +
                           std::abs(model.alpha * (after[stored::f_np] - before[stored::f_np]));
  return std::max(moved / carried, hardening);
}

void add_to_metric(const Model& model, const double* state, Metric& metric) {
  const std::size_t start = metric.scale.size();
  const std::size_t end = start + stored::size(model.backstress_count);
  metric.scale.resize(end, model.yield_radius);
  metric.weight.resize(end, 1.0);
  double* scale = &metric.scale[start];
  double* weight = &metric.weight[start];
  // Shears and the entries beside a diagonal stand for two, so that turning the axes changes no
  // length.
  const double twice = std::sqrt(2.0);
  // What is not a stress is measured against its own size.
  const double yield_strain = model.yield_radius / model.young;
  const double strain =
      std::max(yield_strain, norm(read_vector<5>(state + stored::plastic_strain)));
  std::fill(scale + stored::strain, scale + stored::p, strain);
  for (int k = 3; k < 6; ++k) {
    scale[stored::stress + k] /= twice;
    scale[stored::strain + k] *= twice;
  }
  scale[stored::p] = std::max(yield_strain, state[stored::p]);
  scale[stored::f_np] = 1.0;
  const double tensor =
      std::sqrt(matrix_norm_squared<5>(read_vector<15>(state + stored::polarization)));
  for (int i = 0; i < 5; ++i) {
    for (int j = 0; j <= i; ++j) {
      scale[stored::polarization + packed(i, j)] =
          std::max(tensor, std::pow(yield_strain, 3)) / (i == j ? 1.0 : twice);
    }
  }
  weight[stored::p] = hardens_with_p(model) ? hardening_p_weight : passive_p_weight;
  std::fill(scale + stored::moment, scale + stored::backstresses, 0.0);
  std::fill(weight + stored::moment, weight + stored::backstresses, 0.0);
}

void admit_state(const Model& model, double* state) {
  state[stored::p] = std::max(state[stored::p], 0.0);
  state[stored::f_np] = std::max(state[stored::f_np], 0.0);
  const bool is_bounded = is_masing(model);
  Deviator relative = stress_of(state);
  for (int i = 0; i < model.backstress_count; ++i) {
    Deviator term = backstress(state, i);
    if (const double limit = model.backstresses[i].saturation; is_bounded && norm(term) > limit) {
      term = (limit / norm(term)) * term;
      write_vector(term, state + stored::size(i));
    }
    relative -= term;
  }
  const double radius = yield_radius(model, state[stored::p]);
  const double size = norm(relative);
  if (!(size > (1.0 - on_surface) * radius)) return;
  const Deviator shift = (radius / size - 1.0) * relative;
  const Tensor strain = strain_tensor((0.5 / shear_modulus(model)) * shift);
  write_vector(read_vector<6>(state + stored::stress) + stress_tensor(shift),
               state + stored::stress);
  write_vector(read_vector<6>(state + stored::strain) + strain, state + stored::strain);
}

}  // namespace backstress
