#include "fatigue/pass_samples.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "cycling/state_changes.hpp"
#include "material/stored_state.hpp"

namespace backstress {

double PassSamples::strain_at(double passes, double advance) const {
  const auto is_beyond = [&](const PassSample& sample) { return sample.number >= passes; };
  const auto end = std::find_if(samples.begin(), samples.end(), is_beyond);
  if (end == samples.end()) return latest().strain + advance * (passes - latest().number);
  if (end == samples.begin()) return 0.0;
  const PassSample& before = end[-1];
  const double share = (passes - before.number) / (end->number - before.number);
  return before.strain + share * (end->strain - before.strain);
}

double PassSamples::nearest_damage(double damage) const {
  const auto is_less = [](const PassSample& a, const PassSample& b) { return a.damage < b.damage; };
  const auto [least, most] = std::minmax_element(samples.begin(), samples.end(), is_less);
  return std::clamp(damage, least->damage, most->damage);
}

Values PassSamples::start_for(double damage, bool blends) const {
  const double target = nearest_damage(damage);
  std::size_t late = samples.size() - 1;
  const auto miss = [&](std::size_t index) { return samples[index].damage - target; };
  while (late > 0 && miss(late) * miss(late - 1) > 0.0) --late;
  Values start = samples[late].start;
  if (late > 0 && miss(late) != 0.0) {
    const double share = miss(late) / (miss(late) - miss(late - 1));
    const Values& earlier = samples[late - 1].start;
    for (std::size_t i = 0; i < start.size(); ++i) {
      start[i] += (blends ? share : std::round(share)) * (earlier[i] - start[i]);
    }
  }
  return start;
}

// The trend is that of the means over the last three quarters of the passes. It goes on for each
// doubling of their number, or until the slowest change is over.
double PassSamples::damage_to_come(double life) const {
  constexpr double least_in_a_mean = 3;
  const double number = samples.back().number;
  std::array<double, 3> sums{}, counts{};
  double flow = 0.0;
  for (const PassSample& sample : samples) {
    const auto quarter = static_cast<std::size_t>(std::ceil(4.0 * sample.number / number));
    if (quarter < 2) continue;
    flow = std::max(flow, samples.back().start[stored::p] - sample.start[stored::p]);
    sums[quarter - 2] += sample.damage;
    counts[quarter - 2] += 1.0;
  }
  if (*std::min_element(counts.begin(), counts.end()) < least_in_a_mean) return HUGE_VAL;
  const auto [least, most] =
      std::minmax({sums[0] / counts[0], sums[1] / counts[1], sums[2] / counts[2]});
  const double steady = std::min(2.0 * life / number, 1.5 * slowest_flow / flow);
  return (most > 0.0 ? 1.0 - least / most : HUGE_VAL) * std::max(std::log2(life / number), steady);
}

}  // namespace backstress
