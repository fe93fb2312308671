#include "fatigue/plane_model.hpp"

#include <algorithm>
#include <cmath>

#include "fatigue/critical_plane.hpp"
#include "fatigue/history_checks.hpp"
#include "fatigue/plane_damage.hpp"
#include "fatigue/workspace.hpp"

namespace backstress {
namespace {

// A stress is the strain of a solid with E = 1 and ν = 0, so the search need only know strains.
PointHistory with_counted_strain(const PlaneModel& model, PointHistory history,
                                 LifeWorkspace::Memory& memory) {
  if (model.needs_strain()) return history;
  std::vector<double>& strain = memory.stress_as_strain;
  strain.resize(6 * history.steps);
  for (std::size_t step = 0; step < history.steps; ++step) {
    for (std::size_t k = 0; k < 6; ++k) {
      strain[6 * step + k] = (k < 3 ? 1 : 2) * history.stress[6 * step + k];
    }
  }
  history.strain = strain.data();
  return history;
}

// With the sign that makes its largest component positive.
planes::Direction upright(planes::Direction direction) {
  const auto smaller = [](double a, double b) { return std::abs(a) < std::abs(b); };
  const double sign = *std::max_element(direction.begin(), direction.end(), smaller) < 0 ? -1 : 1;
  for (double& component : direction) component = sign * component + 0.0;
  return direction;
}

// `search(model)` gives a model's critical plane, and `count(model, plane)` its damage on any.
template <class Search, class Count>
Assessment best_plane(const PlaneModel& model, const Search& search, const Count& count) {
  Assessment found = search(model);
  if (model.guide() != nullptr) {
    Assessment guided = search(*model.guide());
    guided.damage = count(model, guided.plane);
    if (guided.damage >= found.damage) found = guided;
  }
  found.plane = {upright(found.plane.normal), upright(found.plane.shear)};
  return found;
}

double hidden_on(const Assessment& found, const PointHistory& history) {
  if (found.damage == 0) return hidden_range(history, {});  // the plane is then any
  const planes::Plane& plane = found.plane;
  const planes::Six weights = planes::stress_weights(plane.normal, plane.normal);
  double least = HUGE_VAL, most = -HUGE_VAL;
  for (std::size_t step = 0; step < history.steps; ++step) {
    const double normal_stress = planes::resolve(weights, history.stress + 6 * step);
    least = std::min(least, normal_stress);
    most = std::max(most, normal_stress);
  }
  return hidden_range(history, most - least);
}

}  // namespace

void PlaneModel::plane_damages(const PointHistory& history, const planes::Plane* given,
                               std::size_t count, double* damages, LifeWorkspace& workspace,
                               Progress& progress) const {
  LifeWorkspace::Memory& memory = *workspace.memory;
  const PointHistory strained = with_counted_strain(*this, history, memory);
  for (std::size_t k = 0; k < count && progress.advance(0); ++k) {
    damages[k] =
        history.steps < 2 ? 0 : miner_sum(*this, strained, given[k], memory.counters).total;
  }
}

Assessment PlaneModel::assess_signals(const HistorySum& sum, LifeWorkspace& workspace,
                                      Progress& progress,
                                      std::vector<std::vector<DamagingCycle>>* cycles) const {
  planes::LongSearchMemory& memory = workspace.memory->long_search;
  const auto whole_count = [&](const PlaneModel& model, const planes::Plane& plane) {
    double damage = 0;
    for (const auto& [history, weight] : sum)
      damage += weight * model.signal_damage(*history, plane, workspace, progress, nullptr);
    return damage;
  };
  const auto search = [&](const PlaneModel& model) {
    const auto count = [&](const planes::Plane& plane) { return whole_count(model, plane); };
    return search_long(model, sum, count, memory, progress);
  };
  Assessment found = best_plane(*this, search, whole_count);

  Assessment parts;
  std::vector<DamagingCycle> unlisted;
  for (std::size_t part = 0; part < sum.size(); ++part) {
    const SignalHistory& history = *sum[part].history;
    const PointHistory extremes = memory.parts[part].coarse.expanded(memory.tensors);
    Findings findings{
        std::max(peak_stress(extremes.stress, extremes.steps), von_mises_peak(history))};
    if (part == 0 && !needs_strain()) found.findings.hidden_range = hidden_on(found, extremes);
    const bool inspects =
        inspects_cycles(std::max(findings.peak_stress, parts.findings.peak_stress));
    std::vector<DamagingCycle>& counted = cycles == nullptr ? unlisted : cycles->emplace_back();
    counted.clear();
    double damage = 0;
    if (inspects || cycles != nullptr)
      damage =
          sum[part].weight * signal_damage(history, found.plane, workspace, progress, &counted);
    if (inspects)
      findings = inspected(history.expanded(workspace.memory->expanded), counted, findings);
    include(parts, damage, findings);
  }
  parts.findings.hidden_range = found.findings.hidden_range;
  found.findings = parts.findings;
  return found;
}

double PlaneModel::signal_damage(const SignalHistory& history, const planes::Plane& plane,
                                 LifeWorkspace& workspace, Progress& progress,
                                 std::vector<DamagingCycle>* cycles) const {
  if (!progress.advance(0)) return 0.0;
  return miner_sum(*this, history, plane, workspace.memory->counters, cycles).total;
}

Assessment PlaneModel::count_damage(const PointHistory& history, LifeWorkspace& workspace,
                                    Progress& progress, std::vector<DamagingCycle>* cycles) const {
  LifeWorkspace::Memory& memory = *workspace.memory;
  const PointHistory strained = with_counted_strain(*this, history, memory);
  Assessment found = history.known != nullptr
                         ? *history.known
                         : best_plane(
                               *this,
                               [&](const PlaneModel& model) {
                                 return planes::critical_plane(model, strained, memory, progress);
                               },
                               [&](const PlaneModel& model, const planes::Plane& plane) {
                                 return miner_sum(model, strained, plane, memory.counters).total;
                               });
  if (cycles != nullptr || history.known != nullptr)
    found.damage = miner_sum(*this, strained, found.plane, memory.counters, cycles).total;
  if (!needs_strain()) found.findings.hidden_range = hidden_on(found, history);
  return found;
}

}  // namespace backstress
