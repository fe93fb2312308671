// Reads a history at a sample, or between two.
#pragma once

#include <cstddef>

#include "fatigue/plane.hpp"
#include "math/deviator.hpp"

namespace backstress {

// `values` is (6).
inline planes::Six six_at(const double* values) {
  return {values[0], values[1], values[2], values[3], values[4], values[5]};
}

// The tensor at a position that may lie between samples, or in the next period.
inline Tensor tensor_at(const double* tensors, std::size_t steps, double position) {
  const auto whole = static_cast<std::size_t>(position);
  const double share = position - static_cast<double>(whole);
  const double *from = tensors + 6 * (whole % steps), *to = tensors + 6 * ((whole + 1) % steps);
  Tensor tensor{};
  for (int k = 0; k < 6; ++k) tensor[k] = from[k] + share * (to[k] - from[k]);
  return tensor;
}

}  // namespace backstress
