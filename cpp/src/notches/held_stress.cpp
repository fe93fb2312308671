#include "notches/held_stress.hpp"

#include <cmath>

#include "material/stored_state.hpp"
#include "math/elimination.hpp"

namespace backstress {

HeldStress held_on_surface(const double* n) {
  return {n[0] * n[0],       n[1] * n[1],       n[2] * n[2],
          2.0 * n[0] * n[1], 2.0 * n[0] * n[2], 2.0 * n[1] * n[2]};
}

void Travel::add(const double* pseudo_stress, std::size_t steps) {
  for (std::size_t step = 0; step < steps; ++step) {
    const Tensor now = read_vector<6>(pseudo_stress + 6 * step);
    const Tensor d = now - last;
    last = now;
    const Tensor squared{
        {d[0] * d[0] + d[3] * d[3] + d[4] * d[4], d[3] * d[3] + d[1] * d[1] + d[5] * d[5],
         d[4] * d[4] + d[5] * d[5] + d[2] * d[2], d[0] * d[3] + d[3] * d[1] + d[4] * d[5],
         d[0] * d[4] + d[3] * d[5] + d[4] * d[2], d[3] * d[4] + d[1] * d[5] + d[5] * d[2]}};
    const double size = std::sqrt(squared[0] + squared[1] + squared[2]);
    if (!std::isfinite(size)) break;
    if (size > 0.0) sum += (1.0 / size) * squared;
  }
}

// The weights are M⁻¹ over its trace, where M is the sum.
HeldStress Travel::held() const {
  const Tensor m = (1.0 / (sum[0] + sum[1] + sum[2] + 1e-300)) * sum;

  // The floor keeps M invertible where some direction carries no stress at all.
  constexpr double floor = 1e-13;
  double factors[3][3] = {
      {m[0] + floor, m[3], m[4]}, {m[3], m[1] + floor, m[5]}, {m[4], m[5], m[2] + floor}};
  factorise(factors, 3);
  double inverse[3][3] = {{1.0, 0.0, 0.0}, {0.0, 1.0, 0.0}, {0.0, 0.0, 1.0}};
  for (auto& column : inverse) substitute(factors, 3, column);
  HeldStress weights{inverse[0][0],       inverse[1][1],       inverse[2][2],
                     2.0 * inverse[0][1], 2.0 * inverse[0][2], 2.0 * inverse[1][2]};
  const double trace = weights[0] + weights[1] + weights[2];
  for (double& weight : weights) weight /= trace;
  return weights;
}

HeldStress held_under(const double* pseudo_stress, std::size_t steps) {
  Travel travel;
  travel.add(pseudo_stress, steps);
  return travel.held();
}

}  // namespace backstress
