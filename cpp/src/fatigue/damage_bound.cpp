#include "fatigue/damage_bound.hpp"

#include <algorithm>
#include <cmath>

#include "fatigue/plane_model.hpp"

namespace backstress {
namespace {

// Covers the rounding of single precision, and the ties of the count.
constexpr double margin = 1.001;

}  // namespace

PathSpectrum::PathSpectrum(const SignalRows& path, bool periodic)
    : most_cycles(0.5 * static_cast<double>(path.steps)) {
  const Farthest farthest = farthest_sample(path);
  radius = farthest.distance;
  if (!std::isfinite(radius)) return;
  travels[0] = path_length(path) + (periodic ? 2 * radius : 0);
  for (std::size_t k = 1; k < corners.size(); ++k) {
    travels[k] = travel_of_ball(path, periodic, farthest.step, 2 * radius * corners[k] / parts);
  }
}

double PlaneModel::most_damage(const HistoryBound& bound) const {
  if (bound.stress >= mean_stress_limit()) return DamageModel::most_damage(bound);
  const PathSpectrum& path = *bound.path;
  // A shear strain is 2·n·ε·s, and the tensor n·sᵀ + s·nᵀ has the norm √2 and no trace.
  const double rate = counts_shear() ? std::sqrt(2.0) * bound.deviator_rate : bound.strain_rate;
  const double part = 2 * path.radius / PathSpectrum::parts;
  const double stress = bound.stress + (margin - 1) * std::abs(bound.stress);
  const double compression = bound.compression + (margin - 1) * std::abs(bound.compression);
  const double strain_range = margin * 2 * path.radius * bound.strain_rate;
  // Damage need not be convex, only rising. So at each part the polygon is above that of the next.
  const auto needed = [&](int parts) {
    const double range = margin * rate * part * std::min(parts + 1, PathSpectrum::parts);
    return worst_damage(range, compression, stress, strain_range);
  };
  if (!(rate * part > 0)) return rate * part;

  double height = needed(0), slope = 0;
  double sum = height * path.most_cycles;
  for (std::size_t k = 0; k < path.travels.size(); ++k) {
    const int from = PathSpectrum::corners[k];
    const int to = k + 1 < path.travels.size() ? PathSpectrum::corners[k + 1] : PathSpectrum::parts;
    double steeper = slope;
    for (int parts = from + 1; parts <= to; ++parts) {
      steeper = std::max(steeper, (needed(parts) - height) / (parts - from));
    }
    sum += (steeper - slope) * margin * 0.5 * path.travels[k] / part;
    slope = steeper;
    height += slope * (to - from);
  }
  return sum;
}

}  // namespace backstress
