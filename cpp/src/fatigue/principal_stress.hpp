// Invariants of a stress.
#pragma once

#include <algorithm>
#include <cmath>

#include "math/deviator.hpp"

namespace backstress {

inline double trace_of(const Tensor& tensor) { return tensor[0] + tensor[1] + tensor[2]; }

// From the Lode angle.
inline double largest_principal(const Tensor& stress) {
  const double mean = trace_of(stress) / 3, von_mises = norm(stress_deviator(stress));
  if (von_mises <= 1e-12 * std::abs(mean)) return mean;
  const double x = stress[0] - mean, y = stress[1] - mean, z = stress[2] - mean;
  const double xy = stress[3], xz = stress[4], yz = stress[5];
  const double third_invariant =
      x * y * z + 2 * xy * xz * yz - x * yz * yz - y * xz * xz - z * xy * xy;
  const double cosine = 13.5 * third_invariant / (von_mises * von_mises * von_mises);
  return mean + 2.0 / 3.0 * von_mises * std::cos(std::acos(std::clamp(cosine, -1.0, 1.0)) / 3);
}

// Raises `peak` to the largest principal stress, which is solved for only where it can be larger.
inline void raise_to_principal(double& peak, const Tensor& stress) {
  const double von_mises = norm(stress_deviator(stress)), hydrostatic = trace_of(stress) / 3;
  if (hydrostatic + 2.0 / 3.0 * von_mises <= peak) return;
  peak = std::max(peak, largest_principal(stress));
}

}  // namespace backstress
