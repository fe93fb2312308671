// A material as a flat array of doubles: the PROPS of docs/reference/embedding.md.
#pragma once

#include <climits>
#include <cmath>
#include <cstdio>
#include <initializer_list>

#include "material/choose_rule.hpp"
#include "material/yield_radius.hpp"

namespace backstress::props {

// Format 2 has two more entries, for the second term of the updated Voce law. Only a material with
// that term is written in it, so that the others' cards also run in earlier versions.
inline int format_of(const Model& model) { return model.voce_drop != 0.0 ? 2 : 1; }

// The entries before the first backstress.
constexpr int head(int format) { return format == 1 ? 19 : 21; }
inline constexpr int per_backstress = 3 + max_own_constants;
inline constexpr int most = head(2) + per_backstress * max_backstresses;

inline int count(const Model& model) {
  return head(format_of(model)) + per_backstress * model.backstress_count;
}

namespace detail {

// The third constant is the code of a rule, or this for the general rule in lagging pairs, whose
// shares take the place of delta.
inline constexpr int lagging = 3;
inline constexpr int share_slot = max_own_constants - 1;

template <class... Rules>
constexpr bool leave_lagging_free(TypeList<Rules...> /*rules*/) {
  return ((Rules::info.code != lagging) && ...);
}
static_assert(leave_lagging_free(KinematicRules{}), "a rule has the code of lagging pairs");

// Visits the entries from the sixth on, which are the model's own doubles.
template <class AnyModel, class Visit>
void each_constant(AnyModel& model, int format, double& bound, const Visit& visit) {
  for (auto* value : {&model.young, &model.poisson, &model.yield_radius}) visit(*value);
  visit(bound);
  for (auto* value : {&model.voce_growth, &model.voce_rate, &model.curve_exponent,
                      &model.initial_ratio, &model.isotropic_rate, &model.alpha,
                      &model.nonproportional_rate, &model.tensor_rate, &model.constant_f_np}) {
    visit(*value);
  }
  double spare = 0.0;  // CalculiX misreads a card whose last line is full, so the count is odd
  visit(spare);
  if (format == 2) {
    visit(model.voce_drop);
    visit(model.voce_drop_rate);
  }
  for (int i = 0; i < model.backstress_count; ++i) {
    auto& term = model.backstresses[i];
    for (auto* value : {&term.modulus, &term.recall, &term.saturation}) visit(*value);
    for (int j = 0; j < max_own_constants; ++j) {
      visit(model.is_lagging && j == share_slot ? term.lag_share : term.own[j]);
    }
  }
}

inline bool is_whole(double value, int least, int largest) {
  return value >= least && value <= largest && value == std::floor(value);
}

// The text lasts until this thread's next such fault.
inline const char* out_of_range(const OwnConstant& constant) {
  thread_local char text[96];
  if (std::isfinite(constant.most)) {
    std::snprintf(text, sizeof text, "a backstress needs %s from %g to %g", constant.name,
                  constant.least, constant.most);
  } else {
    std::snprintf(text, sizeof text, "a backstress needs %s of at least %g", constant.name,
                  constant.least);
  }
  return text;
}

inline const char* fault_in_backstresses(const Model& model) {
  for (int i = 0; i < model.backstress_count; ++i) {
    const Backstress& term = model.backstresses[i];
    if (term.modulus < 0.0 || term.recall < 0.0 || term.saturation <= 0.0) {
      return "a backstress needs a modulus and a recall of at least 0, and a saturation above 0";
    }
    for (int j = 0; j < max_own_constants; ++j) {
      const OwnConstant& own = find_rule(model.rule)->constants[j];
      if (own.name != nullptr && (term.own[j] < own.least || term.own[j] > own.most)) {
        return out_of_range(own);
      }
    }
    const bool has_mate = (i ^ 1) < model.backstress_count;
    if (model.is_lagging && (!has_mate || term.lag_share == model.backstresses[i ^ 1].lag_share)) {
      return "lagging backstresses come in pairs, with two different shares";
    }
  }
  return nullptr;
}

// Over all p: at the start, at the end, or where the slopes of Voce's two terms cancel.
inline double least_radius(const Model& model) {
  double least = min(model.yield_radius, model.yield_radius + model.voce_growth - model.voce_drop);
  const double growth = model.voce_growth * model.voce_rate;
  const double drop = model.voce_drop * model.voce_drop_rate;
  if (growth * drop > 0.0 && model.voce_rate != model.voce_drop_rate) {
    const double turning = std::log(drop / growth) / (model.voce_drop_rate - model.voce_rate);
    least = min(least, yield_radius(model, max(turning, 0.0)));
  }
  return least;
}

inline const char* fault_in_constants(const Model& model) {
  if (model.young <= 0.0) return "E, the 6th constant, must be above 0";
  if (model.poisson <= -1.0 || model.poisson >= 0.5) {
    return "nu, the 7th constant, must be above -1 and below 0.5";
  }
  if (model.yield_radius <= 0.0 || least_radius(model) <= 0.0) {
    return "the yield radius, the 8th constant, must be above 0, also with Voce's growth";
  }
  if (model.stress_bound < model.yield_radius) {
    return "the stress bound, the 9th constant, must be 0 or at least the yield radius";
  }
  if (model.curve_exponent <= 0.0 || model.initial_ratio <= 0.0) {
    return "the curve's exponent and the initial ratio, the 12th and 13th constants, must be "
           "above 0; give 1 if they are not used";
  }
  for (const double value : {model.voce_rate, model.voce_drop_rate, model.isotropic_rate,
                             model.nonproportional_rate, model.tensor_rate, model.constant_f_np}) {
    if (value < 0.0) return "the hardening rates and the constant F must be at least 0";
  }
  return fault_in_backstresses(model);
}

}  // namespace detail

// Writes `count(model)` values. Johnson-Cook's constants are not among them.
inline void write(const Model& model, double tolerance, double* values) {
  *values++ = format_of(model);
  *values++ = model.backstress_count;
  *values++ = model.is_lagging ? detail::lagging : model.rule;
  *values++ = static_cast<int>(model.nonproportional_rule);
  *values++ = tolerance;
  double bound = std::isfinite(model.stress_bound) ? model.stress_bound : 0.0;
  detail::each_constant(model, format_of(model), bound, [&](double value) { *values++ = value; });
}

// Reads into a new model. Returns what is wrong with the values, or null if they can be used.
inline const char* read(const double* values, int given, Model& model, double& tolerance) {
  if (values == nullptr || given < head(1)) return "there are too few constants";
  if (!detail::is_whole(values[0], 1, 2)) {
    return "the 1st constant, the format, must be 1 or 2 for this version";
  }
  const auto format = static_cast<int>(values[0]);
  if (!detail::is_whole(values[1], 1, max_backstresses)) {
    return "the 2nd constant, the number of backstresses, must be from 1 to 64";
  }
  model.backstress_count = static_cast<int>(values[1]);
  if (given != head(format) + per_backstress * model.backstress_count) {
    return format == 1 ? "there must be 19 constants, and 6 more for each backstress"
                       : "there must be 21 constants, and 6 more for each backstress";
  }
  for (int i = 0; i < given; ++i) {
    if (!std::isfinite(values[i])) return "a constant is NaN or infinite";
  }
  model.is_lagging = values[2] == detail::lagging;
  const double code = model.is_lagging ? GeneralRecall::info.code : values[2];
  if (!detail::is_whole(code, 0, INT_MAX) || find_rule(static_cast<int>(code)) == nullptr) {
    return "the 3rd constant is the number of no kinematic rule in this version";
  }
  if (!detail::is_whole(values[3], 0, 3)) {
    return "the 4th constant, which chooses the non-proportional rule, must be 0, 1, 2 or 3";
  }
  model.rule = static_cast<int>(code);
  model.nonproportional_rule = static_cast<NonproportionalRule>(static_cast<int>(values[3]));
  tolerance = values[4];
  if (tolerance < 1e-12 || tolerance > 1e-2) {
    return "the tolerance, the 5th constant, must be from 1e-12 to 1e-2";
  }
  values += 5;
  double bound = 0.0;
  detail::each_constant(model, format, bound, [&](double& value) { value = *values++; });
  if (bound != 0.0) model.stress_bound = bound;
  return detail::fault_in_constants(model);
}

}  // namespace backstress::props
