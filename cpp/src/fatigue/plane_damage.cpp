#include "fatigue/plane_damage.hpp"

#include <algorithm>
#include <cmath>

#include "fatigue/lane_count.hpp"

namespace backstress::planes {
namespace {

template <std::size_t Companions>
void fill(const PointHistory& history, const Weights& weights, CycleCounter<Companions>& counter) {
  counter.samples.resize(history.steps);
  Sample<Companions>* samples = counter.samples.data();
  for (std::size_t step = 0; step < history.steps; ++step) {
    const double* strain = history.strain + 6 * step;
    samples[step].value = resolve(weights.counted, strain);
    samples[step].companions[0] = resolve(weights.stress, history.stress + 6 * step);
    if constexpr (Companions > 1) {
      samples[step].companions[1] = resolve(weights.normal_strain, strain);
    }
  }
}

// The normal strain lacks its mean, as only its range is used.
template <std::size_t Companions>
void fill(const SignalHistory& history, const SignalWeights& weights, Signals& resolved,
          CycleCounter<Companions>& counter) {
  constexpr std::size_t block = 2048;  // stays in the first cache
  resolved.resize(3, block);
  counter.samples.resize(history.steps());
  for (std::size_t begin = 0; begin < history.steps(); begin += block) {
    const std::size_t size = std::min(block, history.steps() - begin);
    combine(history.strain().stretch(begin, size), weights.counted, 1, resolved, 0);
    combine(history.stress().stretch(begin, size), weights.stress, 1, resolved, 1);
    if (Companions > 1)
      combine(history.strain().stretch(begin, size), weights.normal_strain, 1, resolved, 2);
    Sample<Companions>* samples = counter.samples.data() + begin;
    for (std::size_t step = 0; step < size; ++step) {
      samples[step].value = weights.mean_counted + resolved[0][step];
      samples[step].companions[0] = weights.mean_stress + resolved[1][step];
      if constexpr (Companions > 1) samples[step].companions[1] = resolved[2][step];
    }
  }
}

// Of the samples that the counter has been filled with.
template <std::size_t Companions>
MinerSum counted_damage(const PlaneModel& model, bool periodic, CycleCounter<Companions>& counter,
                        std::vector<DamagingCycle>* cycles) {
  const Sample<Companions>* samples = counter.samples.data();
  const auto count_from = [&](const auto& origin, std::vector<DamagingCycle>* rows) {
    MinerSum sum;
    const auto add = [&](std::size_t start, std::size_t end, double count,
                         const Extent<Companions>& extent) {
      const double from = samples[start].value, to = samples[end].value;
      const PlaneCycle cycle{std::abs(to - from), extent.low[0], extent.high[0],
                             extent.high.back() - extent.low.back()};
      const double share = count * model.damage(cycle);
      sum.total += share;
      sum.largest = std::max(sum.largest, share);
      sum.notable += share > MinerSum::notable_share * sum.largest ? 1 : 0;
      if (rows != nullptr) {
        rows->push_back({static_cast<double>(start), static_cast<double>(end), count, cycle.range,
                         0.5 * (from + to), cycle.most_stress, model.parameter(cycle), share});
      }
    };
    counter.count(periodic, origin, add);
    return sum;
  };
  const auto [first, second] = counter.starts(periodic);
  if (!second) return count_from(first, cycles);
  const MinerSum one = count_from(first, nullptr), other = count_from(*second, nullptr);
  const bool second_is_worse = other.total > one.total;
  if (cycles != nullptr) count_from(second_is_worse ? *second : first, cycles);
  return second_is_worse ? other : one;
}

template <class Action>
MinerSum with_counter(const PlaneModel& model, Counters& counters, const Action& action) {
  if (model.counted == Counted::shear_strain_with_normal_strain)
    return action(counters.with_stress_and_strain);
  return action(counters.with_stress);
}

}  // namespace

MinerSum miner_sum(const PlaneModel& model, const PointHistory& history, const Plane& plane,
                   Counters& counters, std::vector<DamagingCycle>* cycles) {
  return with_counter(model, counters, [&](auto& counter) {
    fill(history, Weights(model, plane), counter);
    return counted_damage(model, history.periodic, counter, cycles);
  });
}

MinerSum miner_sum(const PlaneModel& model, const SignalHistory& history, const Plane& plane,
                   Counters& counters, std::vector<DamagingCycle>* cycles) {
  return with_counter(model, counters, [&](auto& counter) {
    fill(history, SignalWeights(model, history, plane), counters.resolved, counter);
    return counted_damage(model, history.periodic, counter, cycles);
  });
}

}  // namespace backstress::planes
