#include "fatigue/reduction.hpp"

#include <algorithm>
#include <cmath>

namespace backstress::planes {
namespace {

// Of a crowded history the largest cycles are all kept, up to so many steps, and the others are
// taken from windows. These are short, to be spread widely, but hold some cycles each. Their
// number and length both grow, to keep to at least a share of the steps.
constexpr std::size_t most_top_steps = 1500;
constexpr double least_windows = 32, least_window_steps = 128, least_sampled_share = 0.025;
// No range below this share of the largest is looked at: there are not enough samples to matter.
constexpr double least_gate = 1e-3;

}  // namespace

SignalWeights::SignalWeights(const PlaneModel& model, const SignalHistory& history,
                             const Plane& plane) {
  // Weights on a stress are a tensor with doubled shears, as a strain is, and the other way round.
  const Six normal = strain_coordinates(stress_weights(plane.normal, plane.normal));
  const Six along = model.counts_shear() ? stress_coordinates(shear_strain_weights(plane)) : normal;
  mean_counted = resolve(along, history.mean_strain.data());
  mean_stress = resolve(normal, history.mean_stress.data());
  for (std::size_t k = 0; k < 6; ++k) {
    const double present = k < history.size ? 1 : 0;
    counted[k] = static_cast<float>(present * along[k]);
    normal_strain[k] = static_cast<float>(present * normal[k]);
    stress[k] = static_cast<float>(present * history.moduli[k] * normal[k]);
  }
}

Reduction::Reduction(const PlaneModel& damage_model, const WeightedHistory& given,
                     ReductionMemory& reused)
    : model(damage_model),
      whole(*given.history),
      weight(given.weight),
      memory(reused),
      farthest(farthest_sample(whole.strain())),
      diameter(2.0 * farthest.distance),
      range_per_distance(model.counts_shear() ? std::sqrt(2.0) : 1.0) {
  memory.reducer.measure(whole);
}

Gated Reduction::largest() { return reduced(whole, farthest.step, 0.5 * diameter, memory.coarse); }

Gated Reduction::fine(double damage, bool drops_samples) {
  const double gate = harmless_gate(damage / weight);
  return drops_samples ? reduced(whole, farthest.step, gate, memory.fine) : Gated{&whole, gate};
}

Gated Reduction::coarse(const Gated& fine, double damage) {
  const double gate = affordable_gate(damage / weight);
  return gate > fine.gate ? reduced(*fine.history, 0, gate, memory.coarse) : fine;
}

// Leaves the largest cycles in `memory.coarse`, which may be the history that it is given.
Gated Reduction::sampled(const Gated& crowded, Scatter& scatter) {
  const std::size_t steps = crowded.history->steps();
  const double wanted = least_sampled_share * static_cast<double>(steps);
  const double growth = std::sqrt(std::max(wanted / (least_windows * least_window_steps), 1.0));
  const auto windows = static_cast<std::size_t>(growth * least_windows);
  const auto window_steps = static_cast<std::size_t>(growth * least_window_steps);
  const std::size_t stretch = steps / windows;
  memory.kept.clear();
  for (std::size_t window = 0; window < windows; ++window) {
    // At an uneven place in its stretch, so that the windows do not keep step with the load.
    const double place = 0.5 + scatter.next(0.5)[0];
    const std::size_t first =
        window * stretch +
        static_cast<std::size_t>(place * static_cast<double>(stretch - window_steps));
    for (std::size_t step = first; step < first + window_steps; ++step)
      memory.kept.push_back(static_cast<std::uint32_t>(step));
  }
  memory.sample.assign(*crowded.history, memory.kept);

  const double class_width = diameter / LaneCount::classes;
  auto classes = static_cast<std::size_t>(crowded.gate / class_width);
  const SignalHistory* top = crowded.history;
  while (top->steps() > most_top_steps && classes < LaneCount::classes) {
    classes = std::min(classes + 2 + classes / 8, LaneCount::classes);
    reduced(*top, 0, class_width * static_cast<double>(classes), memory.spare);
    std::swap(memory.spare, memory.coarse);
    top = &memory.coarse;
  }
  return {top,
          class_width * static_cast<double>(classes),
          &memory.sample,
          crowded.gate,
          static_cast<double>(steps) / static_cast<double>(windows * window_steps),
          classes};
}

Gated Reduction::reduced(const SignalHistory& history, std::size_t start, double gate,
                         SignalHistory& result) {
  memory.reducer.reduce(history, start, gate, result);
  return {&result, gate};
}

void Reduction::add_damages(Candidates& candidates, const HistoryAxes& axes, const Gated& gated,
                            bool by_range) {
  count(candidates, axes, gated, by_range);
  for (std::size_t k = 0; k < candidates.size(); ++k)
    candidates[k].value += weight * memory.damages[k];
  if (gated.sample == nullptr) return;
  count(candidates, axes, {gated.sample, gated.sample_gate}, true);
  for (std::size_t k = 0; k < candidates.size(); ++k) {
    for (std::size_t j = 0; j < gated.classes; ++j)
      candidates[k].value += weight * gated.weight * memory.by_range[LaneCount::classes * k + j];
  }
}

// Fills `memory.damages`, and if asked, `memory.by_range`.
void Reduction::count(const Candidates& candidates, const HistoryAxes& axes, const Gated& gated,
                      bool by_range) {
  const SignalHistory& history = *gated.history;
  memory.weights.clear();
  for (const Candidate& candidate : candidates) {
    memory.weights.emplace_back(model, history, axes.placed(candidate.plane));
  }
  memory.damages.resize(candidates.size());
  if (by_range) memory.by_range.assign(LaneCount::classes * candidates.size(), 0.0);
  const LaneCount job{&model,
                      history.strain(),
                      history.stress(),
                      history.periodic,
                      static_cast<float>(range_per_distance * gated.gate),
                      memory.weights.data(),
                      candidates.size(),
                      memory.damages.data(),
                      by_range ? memory.by_range.data() : nullptr,
                      range_per_distance * diameter / LaneCount::classes};
  with_isa(chosen_isa(), [&](auto tag) { count_in_lanes<tag.value>(job); });
}

// The largest gate below which no more than this damage can hide. At the worst, the whole length
// of the path goes into cycles just below the gate, under the largest normal stress.
double Reduction::harmless_gate(double damage) const {
  double stress = 0, compression = 0;
  for (std::size_t step = 0; step < memory.coarse.steps(); ++step) {
    stress = std::max(stress, principal_bound(memory.coarse.stress(step)));
    compression = std::max(compression, compression_bound(memory.coarse.stress(step)));
  }
  const double length = path_length(whole.strain());
  const auto hidden = [&](double gate) {
    const double cycles = 0.5 * std::min(length / gate, static_cast<double>(whole.steps()));
    return cycles * model.worst_damage(range_per_distance * gate, compression, stress, gate);
  };
  constexpr double resolution = 0.93;
  double gate = 0.5 * diameter;
  while (gate > least_gate * diameter && hidden(gate) > damage) gate *= resolution;
  return gate;
}

// The largest gate that takes no more than this damage from any plane of the grid.
double Reduction::affordable_gate(double damage) const {
  // A larger one would leave little but the largest cycle, and no cliffs.
  constexpr std::size_t most_classes = LaneCount::classes * 3 / 4;
  std::size_t lowest = damage > 0 ? most_classes : 0;
  for (std::size_t plane = 0; plane < memory.by_range.size() / LaneCount::classes; ++plane) {
    double lost = 0;
    for (std::size_t k = 0; k < lowest; ++k) {
      lost += memory.by_range[LaneCount::classes * plane + k];
      if (lost > damage) lowest = k;
    }
  }
  return diameter * static_cast<double>(lowest) / LaneCount::classes;
}

}  // namespace backstress::planes
