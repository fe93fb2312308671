// Recognises a history that one load channel could have made, so that one count serves all planes.
#pragma once

#include <cmath>
#include <cstddef>
#include <optional>

#include "fatigue/plane.hpp"

namespace backstress::planes {

// a − b, for tensors of six components.
inline Six difference(const double* a, const double* b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3], a[4] - b[4], a[5] - b[5]};
}

// The weights that contract a tensor with `tensor`: 2 on shear stresses, ½ on engineering strains.
inline Six contraction(Six tensor, double shear_weight) {
  for (int k = 3; k < 6; ++k) tensor[k] *= shear_weight;
  return tensor;
}

// σ:σ
inline double stress_squared(const Six& stress) {
  return resolve(contraction(stress, 2), stress.data());
}

// The size of a·b − b·a for two strains, which vanishes if they share their principal axes.
inline double misalignment(const Six& a, const Six& b) {
  const auto entry = [&](int i, int j, int ij, int ik, int jk) {
    return std::abs((a[i] - a[j]) * b[ij] - (b[i] - b[j]) * a[ij] +
                    0.5 * (a[ik] * b[jk] - b[ik] * a[jk]));
  };
  return entry(0, 1, 3, 4, 5) + entry(0, 2, 4, 3, 5) + entry(1, 2, 5, 3, 4);
}

// If the strain changes on fixed axes and the stress nearly along a line, returns the weights that
// give the strain along that line. "Nearly", since yielding shifts the ratio of the stresses.
// `stress` and `strain` are (steps, 6).
inline std::optional<Six> proportional_direction(const double* stress, const double* strain,
                                                 std::size_t steps) {
  // Squared shares of the span: what yielding at a notch stays within, and what is only rounding.
  constexpr double most_sideways = 0.2 * 0.2, rounding = 1e-6;
  std::size_t far = 0;
  double span = 0;
  for (std::size_t step = 1; step < steps; ++step) {
    const double distance = stress_squared(difference(stress + 6 * step, stress));
    if (distance > span) {
      span = distance;
      far = step;
    }
  }
  const Six line = contraction(difference(stress + 6 * far, stress), 2);
  Six axes = difference(strain + 6 * far, strain);
  const double swelling = (axes[0] + axes[1] + axes[2]) / 3;
  for (int k = 0; k < 3; ++k) axes[k] -= swelling;
  const Six weights = contraction(axes, 0.5);
  const double strain_span = resolve(weights, axes.data());
  if (!(strain_span > rounding * swelling * swelling)) return {};

  double travel = 0, travel_along = 0, along_before = 0;
  for (std::size_t step = 1; step < steps; ++step) {
    const double* now = stress + 6 * step;
    const Six offset = difference(now, stress);
    const double along = resolve(line, offset.data());
    if (stress_squared(offset) * span - along * along > most_sideways * span * span ||
        misalignment(axes, difference(strain + 6 * step, strain)) > rounding * strain_span) {
      return {};
    }
    travel += stress_squared(difference(now, now - 6));
    travel_along += (along - along_before) * (along - along_before);
    along_before = along;
  }
  if (travel_along < (1 - most_sideways) * travel * span) return {};
  return weights;
}

}  // namespace backstress::planes
