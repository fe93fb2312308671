#include "maps/flowing_samples.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "fatigue/history_rows.hpp"
#include "material/yield_radius.hpp"

namespace backstress {

using planes::Six;

namespace {

// The yield surface trails the pseudo-stress much as a dragged ball does. A ball of this share of
// its size stays inside it, but for slivers that change a life by a few tenths of a percent.
constexpr double inner_share = 0.85;

// Of the material or the structure, however they soften.
double least_yield_radius(const Notch& notch) {
  double least = notch.material.yield_radius;
  for (int octave = -20; octave <= 20; ++octave) {
    const double p = std::ldexp(1.0, octave);
    const double growth = std::min(notch.growth(p, 0.0), notch.growth(p, 1.0));
    least =
        std::min({least, yield_radius(notch.material, p), growth * notch.material.yield_radius});
  }
  return std::max(least, 0.0);
}

HeldStress held_in(const HistorySum& events) {
  constexpr double normal[3] = {0.0, 0.0, 1.0};
  if (events[0].history->free_surface) return held_on_surface(normal);
  Travel travel;
  for (const auto& [event, repeats] : events) {
    const auto follow = [&travel, pseudo = event] {
      for (std::size_t step = 0; step < pseudo->steps(); ++step)
        travel.add(stress_at(pseudo->stress(step)).data(), 1);
    };
    follow();
    if (repeats == 1.0) continue;
    const Tensor before = travel.sum;
    follow();
    travel.sum = before + (repeats - 1.0) * (travel.sum - before);
  }
  return travel.held();
}

}  // namespace

void FlowingSamples::pick(const Notch& notch, const HistorySum& events, const double* static_stress,
                          bool takes_all, std::vector<FlowingSamples>& picked) {
  picked.resize(events.size());
  const HeldStress held = held_in(events);
  for (std::size_t event = 0; event < events.size(); ++event) {
    FlowingSamples& samples = picked[event];
    samples.pseudo = events[event].history;
    samples.held = held;
    samples.movers.resize(takes_all ? samples.pseudo->steps() : 1);
    std::iota(samples.movers.begin(), samples.movers.end(), 0);
  }
  // The ball starts around the unloaded state, and the static stress pulls it first.
  const double radius = inner_share * least_yield_radius(notch);
  Six centre = stress_coordinates(six_at(static_stress));
  const double pulled = 1.0 - radius / std::max(von_mises_of(centre), radius + 1e-300);
  for (double& coordinate : centre) coordinate *= pulled;

  // A later pass begins where the first ends, so it can flow at other samples. So can a repeat.
  for (int pass = 0; pass < (events[0].history->periodic ? 2 : 1); ++pass) {
    for (std::size_t event = 0; event < events.size(); ++event) {
      picked[event].drag_through(centre, radius);
      if (events[event].weight > 1.0) picked[event].drag_through(centre, radius);
    }
  }
  for (FlowingSamples& samples : picked) samples.keep_movers();
}

// The ball's `centre` has the coordinates of a stress, and its `radius` is a von Mises stress.
void FlowingSamples::drag_through(Six& centre, double radius) {
  const SignalHistory& elastic = *pseudo;
  DraggedBall ball;
  ball.radius = ball.full_radius =
      static_cast<float>(radius / von_mises_of({0, elastic.moduli[1]}));
  for (std::size_t k = 1; k < elastic.size; ++k)
    ball.centre.push_back(
        static_cast<float>(centre[k] / elastic.moduli[k] - elastic.mean_strain[k]));
  ball.grown_at = ball.centre;

  const auto earlier = static_cast<std::ptrdiff_t>(movers.size());
  drag(elastic.strain().part(1, elastic.size - 1), 0, elastic.steps(), ball, &movers);
  std::inplace_merge(movers.begin(), movers.begin() + earlier, movers.end());
  for (std::size_t k = 1; k < elastic.size; ++k)
    centre[k] = elastic.moduli[k] * (ball.centre[k - 1] + elastic.mean_strain[k]);
}

void FlowingSamples::keep_movers() {
  movers.push_back(static_cast<std::uint32_t>(pseudo->steps() - 1));
  // Flow begins on the way from the sample before.
  kept.assign(1, 0);
  for (const std::uint32_t mover : movers) {
    if (mover > kept.back() + 1) kept.push_back(mover - 1);
    if (mover > kept.back()) kept.push_back(mover);
  }
  pseudo_stress.resize(6 * kept.size());
  for (std::size_t index = 0; index < kept.size(); ++index) {
    std::copy_n(stress_at(pseudo->stress(kept[index])).begin(), 6, &pseudo_stress[6 * index]);
  }
}

void FlowingSamples::fill_in(const PointHistory& rows, bool from_unloaded,
                             SignalHistory& corrected) {
  const SignalHistory& elastic = *pseudo;
  const std::size_t lead = from_unloaded ? 1 : 0, count = rows.steps - lead, size = elastic.size;
  const std::size_t steps = count > 0 ? kept[count - 1] + 1 : 0;
  const auto end_of = [&](std::size_t index) -> std::size_t {
    return index + 1 < count ? kept[index + 1] : steps;
  };

  // What yielding has changed at each of these samples, in the units of the signals.
  changes.resize(2 * size * count);
  for (std::size_t index = 0; index < count; ++index) {
    const Six strain = strain_coordinates(six_at(rows.strain + 6 * (lead + index)));
    const Six stress = stress_coordinates(six_at(rows.stress + 6 * (lead + index)));
    const Six before = elastic.strain(kept[index]);
    for (std::size_t k = 0; k < size; ++k) {
      changes[k * count + index] = static_cast<float>(strain[k] - before[k]);
      changes[(size + k) * count + index] =
          static_cast<float>(stress[k] / elastic.moduli[k] - before[k]);
    }
  }

  corrected.size = size;
  corrected.moduli = elastic.moduli;
  corrected.mean_strain = corrected.mean_stress = {};
  corrected.periodic = rows.periodic;
  corrected.free_surface = elastic.free_surface;
  corrected.search = elastic.search;
  corrected.signals.resize(2 * size, lead + steps);
  for (std::size_t row = 0; row < 2 * size; ++row) {
    const std::size_t k = row % size;
    const float* change = changes.data() + row * count;
    double sum = 0.0;
    for (std::size_t index = 0; index < count; ++index) {
      sum += change[index] * static_cast<double>(end_of(index) - kept[index]);
    }
    const auto shift = static_cast<float>(sum / static_cast<double>(lead + steps));
    const double mean = elastic.mean_strain[k] + shift;
    if (row < size) {
      corrected.mean_strain[k] = mean;
    } else {
      corrected.mean_stress[k] = elastic.moduli[k] * mean;
    }
    corrected.signals[row][0] = static_cast<float>(-mean);
    const float* from = elastic.signals[k];
    float* to = corrected.signals[row] + lead;
    for (std::size_t index = 0; index < count; ++index) {
      const float offset = change[index] - shift;
      for (std::size_t step = kept[index], end = end_of(index); step < end; ++step)
        to[step] = from[step] + offset;
    }
  }
}

}  // namespace backstress
