#include "fatigue/limit_path.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "math/elimination.hpp"

namespace backstress {

using planes::resolve;
using planes::Six;

LimitPath::LimitPath(const double* stress, std::size_t steps)
    : swings(steps), reaches((steps + block - 1) / block) {
  for (std::size_t step = 0; step < steps; ++step) {
    for (int k = 0; k < 6; ++k) mean[k] += stress[6 * step + k] - stress[k];
  }
  for (int k = 0; k < 6; ++k) mean[k] = stress[k] + mean[k] / static_cast<double>(steps);
  for (std::size_t step = 0; step < steps; ++step) {
    for (int k = 0; k < 6; ++k) swings[step][k] = stress[6 * step + k] - mean[k];
  }
  if (steps > block) sort();
}

void LimitPath::sort() {
  for (const Six& sample : swings) {
    for (int i = 0; i < 6; ++i) {
      for (int j = 0; j < 6; ++j) moments[i][j] += sample[i] * sample[j];
    }
  }
  double trace = 0;
  for (int i = 0; i < 6; ++i) trace += moments[i][i];
  if (!(trace > 1e-280)) {
    swings.resize(1);
    return;
  }
  // The bound holds for any definite matrix. This gives a flat path one, well clear of rounding.
  constexpr double least_share = 1e-6, margin = 1 + 1e-6;
  for (int i = 0; i < 6; ++i) moments[i][i] += least_share * trace;
  std::array<Six, 6> factors = moments;
  factorise(factors, 6);

  std::vector<double> distances(size());
  for (std::size_t sample = 0; sample < size(); ++sample) {
    Six whitened = swings[sample];
    substitute_lower(factors, 6, whitened);
    for (int k = 0; k < 6; ++k) distances[sample] += whitened[k] * whitened[k] * factors[k][k];
    distances[sample] = std::sqrt(distances[sample]);
  }

  // Sorting into thin shells takes one pass, and is as good as a full order.
  constexpr std::size_t shells = 256;
  const double farthest = *std::max_element(distances.begin(), distances.end());
  const double thickness = farthest / (shells - 1);
  const auto shell_of = [&](std::size_t sample) {
    return static_cast<std::size_t>((farthest - distances[sample]) / thickness);
  };
  std::array<std::size_t, shells + 1> places{};
  for (std::size_t sample = 0; sample < size(); ++sample) ++places[shell_of(sample) + 1];
  std::partial_sum(places.begin(), places.end(), places.begin());
  std::vector<Six> sorted(size());
  for (std::size_t sample = 0; sample < size(); ++sample) {
    const std::size_t shell = shell_of(sample), place = places[shell]++;
    sorted[place] = swings[sample];
    if (place % block == 0) {
      reaches[place / block] = margin * farthest - static_cast<double>(shell) * thickness;
    }
  }
  swings = std::move(sorted);
}

double LimitPath::covariance(const Six& a, const Six& b) const {
  double sum = 0;
  for (int i = 0; i < 6; ++i) sum += a[i] * resolve(b, moments[i].data());
  return sum;
}

std::size_t LimitPath::extreme(const Six& weights) const {
  const double deviation = size() > block ? std::sqrt(covariance(weights, weights)) : 0;
  std::size_t best = 0;
  double most = resolve(weights, swing(0));
  for (std::size_t sample = 1; sample < size(); ++sample) {
    if (sample % block == 0 && reach(sample) * deviation <= most) break;
    if (const double value = resolve(weights, swing(sample)); value > most) {
      most = value;
      best = sample;
    }
  }
  return best;
}

}  // namespace backstress
