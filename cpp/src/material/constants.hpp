// A model as the equations use it: in their number type, so that each lane can have its own.
#pragma once

#include "material/choose_rule.hpp"
#include "math/deviator.hpp"
#include "math/number.hpp"

namespace backstress {
inline namespace BACKSTRESS_ISA {

// The backstresses have a number type of their own, `Pack`. It is `Real` for a batch, whose lanes
// are points. A single point can instead fill the lanes of a pack with its backstresses.
template <class Real, class Pack>
inline constexpr int pack_size = lanes<Pack> / lanes<Real>;
template <class Real, class Pack>
inline constexpr int max_packs = max_backstresses / pack_size<Real, Pack>;

template <class Real, class Pack = Real>
struct Constants {
  Value<Real> two_shear;
  Value<Real> yield_radius;
  Value<Real> stress_bound;
  bool has_voce;
  Value<Real> voce_growth;
  Value<Real> voce_rate;
  bool has_voce_drop;
  Value<Real> voce_drop;
  Value<Real> voce_drop_rate;

  int rule;
  int pack_count;
  BackstressConstants<Pack> packs[max_packs<Real, Pack>];
  Value<Real> fastest_recall;
  // Of the tolerance, where errors add up from cycle to cycle: under stress and under strain.
  Value<Real> ratcheting_share;
  Value<Real> relaxation_share;

  bool has_isotropic;
  NonproportionalRule nonproportional_rule;
  Value<Real> inverse_curve_exponent;
  Value<Real> initial_excess;  // initial_ratio − 1
  Value<Real> isotropic_rate;
  Value<Real> alpha;
  Value<Real> nonproportional_rate;
  Value<Real> tensor_rate;

  // One model per lane. They agree in the number of backstresses and in their rules.
  explicit Constants(const Model* const* models)
      : rule(models[0]->rule),
        pack_count((models[0]->backstress_count + size - 1) / size),
        nonproportional_rule(models[0]->nonproportional_rule) {
    const auto gather = [&](const auto& quantity_of) {
      Value<Real> result = 0.0;
      for (int k = 0; k < lanes<Real>; ++k) set_lane(result, k, quantity_of(*models[k]));
      return result;
    };
    const auto member = [&](double Model::* field) {
      return gather([&](const Model& model) { return model.*field; });
    };
    two_shear = 2.0 * gather(shear_modulus);
    yield_radius = member(&Model::yield_radius);
    stress_bound = member(&Model::stress_bound);
    voce_growth = member(&Model::voce_growth);
    voce_rate = member(&Model::voce_rate);
    voce_drop = member(&Model::voce_drop);
    voce_drop_rate = member(&Model::voce_drop_rate);
    has_voce_drop = any(abs(voce_drop) > 0.0);
    has_voce = has_voce_drop || any(abs(voce_growth) > 0.0);
    fastest_recall = gather(largest_recall);
    relaxation_share = gather(share_for_relaxation);
    ratcheting_share = 0.1 * relaxation_share;
    inverse_curve_exponent = 1.0 / member(&Model::curve_exponent);
    initial_excess = member(&Model::initial_ratio) - 1.0;
    isotropic_rate = member(&Model::isotropic_rate);
    alpha = member(&Model::alpha);
    nonproportional_rate = member(&Model::nonproportional_rate);
    tensor_rate = member(&Model::tensor_rate);
    has_isotropic = any(abs(initial_excess) > 0.0);
    for (int i = 0; i < pack_count; ++i) fill_pack(i, models);
  }

 private:
  static constexpr int size = pack_size<Real, Pack>;

  static double largest_recall(const Model& model) {
    double largest = max(max(model.voce_rate, model.voce_drop_rate), 1.0);
    for (int i = 0; i < model.backstress_count; ++i) {
      largest = max(largest, model.backstresses[i].recall);
    }
    return largest;
  }

  // Where a mean stress barely relaxes, neither does an error in it.
  static double share_for_relaxation(const Model& model) {
    return with_rule(model.rule, [&](auto tag) {
      for (int i = 0; i < model.backstress_count; ++i) {
        if (decltype(tag)::Type::barely_relaxes(model.backstresses[i])) return 0.1;
      }
      return 1.0;
    });
  }

  static Parameter<Pack> parameter(const Value<Pack>& value) {
    const double first = lane(value, 0);
    const bool whole = first <= 32.0 && first == std::floor(first);
    return {value, whole && !any(abs(value - first) > 0.0) ? static_cast<int>(first) : -1};
  }

  // A spare lane repeats the last backstress without a modulus, so it stays at zero.
  void fill_pack(int index, const Model* const* models) {
    const auto curvature_of =
        with_rule(rule, [](auto tag) { return &decltype(tag)::Type::curvature; });
    const int last = models[0]->backstress_count - 1;
    Value<Pack> modulus = 0.0, recall = 0.0, saturation = 0.0, curvature = 0.0;
    Vector<Value<Pack>, max_own_constants> own = decltype(own)::zero();
    for (int k = 0; k < lanes<Pack>; ++k) {
      const int i = index * size + k % size;
      const Backstress& term = models[k / size]->backstresses[i < last ? i : last];
      set_lane(modulus, k, i > last ? 0.0 : term.modulus);
      set_lane(recall, k, term.recall);
      set_lane(saturation, k, term.saturation);
      set_lane(curvature, k, curvature_of(term));
      for (int j = 0; j < max_own_constants; ++j) set_lane(own[j], k, term.own[j]);
    }
    BackstressConstants<Pack>& c = packs[index];
    c.modulus = modulus;
    c.recall = recall;
    c.saturation = saturation;
    c.inverse_saturation_squared = 1.0 / square(saturation);
    c.curvature_squared = square(curvature);
    for (int j = 0; j < max_own_constants; ++j) c.own[j] = parameter(own[j]);
  }
};

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
