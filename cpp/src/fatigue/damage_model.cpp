#include "fatigue/damage_model.hpp"

#include <algorithm>
#include <limits>

#include "fatigue/history_checks.hpp"
#include "fatigue/workspace.hpp"

namespace backstress {
namespace {

// `tensors` is (steps, 6).
bool is_finite(const double* tensors, std::size_t steps) {
  planes::Six zeros{};
  for (std::size_t step = 0; step < steps; ++step) {
    for (std::size_t k = 0; k < 6; ++k)
      zeros[k] += 0 * (tensors[6 * step + k] * tensors[6 * step + k]);
  }
  return zeros == planes::Six{};
}

}  // namespace

LifeWorkspace::LifeWorkspace() : memory(std::make_unique<Memory>()) {}
LifeWorkspace::LifeWorkspace(LifeWorkspace&&) noexcept = default;
LifeWorkspace& LifeWorkspace::operator=(LifeWorkspace&&) noexcept = default;
LifeWorkspace::~LifeWorkspace() = default;

double DamageModel::most_damage(const HistoryBound& /*bound*/) const {
  return std::numeric_limits<double>::infinity();
}

Assessment DamageModel::assess_signals(const HistorySum& sum, LifeWorkspace& workspace,
                                       Progress& progress,
                                       std::vector<std::vector<DamagingCycle>>* cycles) const {
  Assessment total;
  for (const auto& [history, weight] : sum) {
    std::vector<DamagingCycle>* listed = cycles == nullptr ? nullptr : &cycles->emplace_back();
    const Assessment part =
        assess(history->expanded(workspace.memory->expanded), workspace, progress, listed);
    include(total, weight * part.damage, part.findings);
  }
  return total;
}

double DamageModel::signal_damage(const SignalHistory& history, const planes::Plane& /*plane*/,
                                  LifeWorkspace& workspace, Progress& progress,
                                  std::vector<DamagingCycle>* cycles) const {
  return assess(history.expanded(workspace.memory->expanded), workspace, progress, cycles).damage;
}

void DamageModel::include(Assessment& sum, double damage, const Findings& findings) {
  sum.damage += damage;
  const double share = sum.damage > 0 ? damage / sum.damage : 1;
  for (const auto field : {&Findings::ignored_mean, &Findings::clamped_share,
                           &Findings::load_exponent, &Findings::hidden_range}) {
    sum.findings.*field += share * (findings.*field - sum.findings.*field);
  }
  sum.findings.peak_stress = std::max(sum.findings.peak_stress, findings.peak_stress);
}

bool DamageModel::inspects_cycles(double peak_stress) const {
  return ignores_mean_stress() || peak_stress >= mean_stress_limit();
}

Findings DamageModel::inspected(const PointHistory& history,
                                const std::vector<DamagingCycle>& cycles, Findings findings) const {
  if (ignores_mean_stress()) findings.ignored_mean = relative_mean(history, cycles);
  if (findings.peak_stress >= mean_stress_limit())
    findings.clamped_share = share_past_mean(history, cycles, mean_stress_limit());
  return findings;
}

Assessment DamageModel::assess(const PointHistory& history, LifeWorkspace& workspace,
                               Progress& progress, std::vector<DamagingCycle>* cycles) const {
  if (!is_finite(history.stress, history.steps) ||
      (needs_strain() && !is_finite(history.strain, history.steps))) {
    return {std::numeric_limits<double>::quiet_NaN()};
  }
  const double peak = peak_stress(history.stress, history.steps);
  if (history.steps < 2) return {0, planes::Plane{}, false, {peak}};

  const bool inspects = inspects_cycles(peak);
  std::vector<DamagingCycle> counted;
  Assessment found = count_damage(history, workspace, progress, inspects ? &counted : cycles);
  found.findings.peak_stress = peak;
  found.findings = inspected(history, counted, found.findings);
  if (cycles != nullptr) cycles->insert(cycles->end(), counted.begin(), counted.end());
  return found;
}

}  // namespace backstress
