// Stress-life: an S-N curve and a mean stress rule, applied to the normal stress on the critical
// plane, or to a signed von Mises or principal stress.
#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "fatigue/damage_bound.hpp"
#include "fatigue/history_checks.hpp"
#include "fatigue/model_registry.hpp"
#include "fatigue/models/signed_stress.hpp"
#include "fatigue/models/sn_curve.hpp"
#include "fatigue/plane_count.hpp"
#include "fatigue/plane_model.hpp"

namespace backstress {
namespace {

// In the order of the model's row in Python.
enum class Method { critical_plane, signed_von_mises, max_principal };

class OnPlanes final : public PlaneModel {
 public:
  OnPlanes(const SnCurve& given, const MeanStressRule& mean_rule,
           std::unique_ptr<PlaneModel> leader = nullptr)
      : PlaneModel(Counted::normal_stress, given.steepest()),
        curve(given),
        rule(mean_rule),
        smooth(std::move(leader)) {}

  [[nodiscard]] double parameter(const PlaneCycle& cycle) const override {
    return rule.reversed(cycle.amplitude(), cycle.mean_stress());
  }

  [[nodiscard]] double damage(const PlaneCycle& cycle) const override {
    return curve.damage(parameter(cycle));
  }

  [[nodiscard]] double worst_damage(double range, double compression, double stress,
                                    double /*strain_range*/) const override {
    return curve.damage(rule.worst(0.5 * range, compression, stress));
  }

  [[nodiscard]] const PlaneModel* guide() const override { return smooth.get(); }

 private:
  [[nodiscard]] bool ignores_mean_stress() const override { return rule.ignores_mean(); }
  [[nodiscard]] double mean_stress_limit() const override { return rule.limit(); }

  SnCurve curve;
  MeanStressRule rule;
  std::unique_ptr<PlaneModel> smooth;
};

class OnSignedStress final : public DamageModel {
 public:
  OnSignedStress(const SnCurve& given, const MeanStressRule& mean_rule, bool von_mises)
      : curve(given), rule(mean_rule), is_von_mises(von_mises) {}

  [[nodiscard]] bool needs_strain() const override { return false; }

  // The sign can jump at any sample, so the length of the path does not limit the cycles.
  [[nodiscard]] double most_damage(const HistoryBound& bound) const override {
    constexpr double rounding = 1.001;
    const double high = rounding * (is_von_mises ? bound.von_mises : std::max(bound.stress, 0.0));
    const double low = is_von_mises ? high : rounding * std::max(bound.compression, 0.0);
    if (std::max(high, bound.stress) >= rule.limit()) return DamageModel::most_damage(bound);
    return bound.path->most_cycles * curve.damage(rule.worst(0.5 * (high + low), low, high));
  }

 private:
  struct Count {
    double damage = 0, largest_range = 0;
    std::vector<DamagingCycle> cycles;
  };

  [[nodiscard]] bool ignores_mean_stress() const override { return rule.ignores_mean(); }
  [[nodiscard]] double mean_stress_limit() const override { return rule.limit(); }

  Assessment count_damage(const PointHistory& history, LifeWorkspace& /*workspace*/,
                          Progress& progress, std::vector<DamagingCycle>* cycles) const override {
    Assessment found;
    if (!progress.advance(0)) return found;
    SignedStress signal(history, is_von_mises);
    Count worse = count(signal.values, history.periodic, cycles != nullptr);
    if (signal.flip_ties()) {
      Count other = count(signal.values, history.periodic, cycles != nullptr);
      if (other.damage > worse.damage) worse = std::move(other);
    }
    if (cycles != nullptr) cycles->insert(cycles->end(), worse.cycles.begin(), worse.cycles.end());
    found.damage = worse.damage;
    found.findings.hidden_range = hidden_range(history, worse.largest_range);
    return found;
  }

  [[nodiscard]] Count count(const std::vector<double>& values, bool periodic, bool lists) const {
    planes::CycleCounter<0> counter;
    counter.samples.resize(values.size());
    for (std::size_t step = 0; step < values.size(); ++step) {
      counter.samples[step].value = values[step];
    }
    Count sum;
    const auto add = [&](std::size_t start, std::size_t end, double share,
                         const planes::Extent<0>& /*extent*/) {
      const auto [low, high] = std::minmax(values[start], values[end]);
      const double range = high - low, mean = 0.5 * (high + low);
      const double reversed = rule.reversed(0.5 * range, mean);
      const double damage = share * curve.damage(reversed);
      sum.damage += damage;
      sum.largest_range = std::max(sum.largest_range, range);
      if (!lists) return;
      sum.cycles.push_back({static_cast<double>(start), static_cast<double>(end), share, range,
                            mean, high, reversed, damage});
    };
    counter.count(periodic, counter.starts(periodic).first, add);
    return sum;
  }

  SnCurve curve;
  MeanStressRule rule;
  bool is_von_mises;
};

// Steep enough that many cycles below the knee seldom outweigh one above it.
constexpr double guiding_slope = 40;

std::unique_ptr<DamageModel> make_stress_life(ModelConstants& constants) {
  const SnCurve curve(constants["knee_amplitude"], constants["knee_cycles"], constants["slope"],
                      constants["slope_after_knee"]);
  const MeanStressRule rule(static_cast<MeanStressRule::Kind>(constants["rule"]),
                            constants["rule_constant"]);
  const auto method = static_cast<Method>(constants["method"]);
  if (method != Method::critical_plane) {
    return std::make_unique<OnSignedStress>(curve, rule, method == Method::signed_von_mises);
  }
  if (!curve.has_limit()) return std::make_unique<OnPlanes>(curve, rule);
  return std::make_unique<OnPlanes>(
      curve, rule, std::make_unique<OnPlanes>(curve.continued(guiding_slope), rule));
}

const RegisteredModel registered("stress-life", make_stress_life);

}  // namespace
}  // namespace backstress
