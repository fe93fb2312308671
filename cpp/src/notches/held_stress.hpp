// A notch correction gives only the deviator. The pressure follows from one normal stress that
// yielding leaves as it is, which on a free surface is that across the surface.
#pragma once

#include <array>
#include <cstddef>

#include "math/deviator.hpp"

namespace backstress {

// Weights w such that Σ w·σ is the normal stress that yielding leaves as it is.
using HeldStress = std::array<double, 6>;

// The normal stress on a surface with this unit normal, (3).
HeldStress held_on_surface(const double* normal);

// Finds the free surface from the pseudo-stresses, if they have one. Otherwise the weights lean to
// the directions that are loaded least, and to the mean stress if all are alike.
struct Travel {
  Tensor sum = Tensor::zero();   // ∫ dσ·dσ/|dσ|, which finer sampling does not change
  Tensor last = Tensor::zero();  // the pseudo-stress that it has come to

  // Goes on along `pseudo_stress`, (steps, 6).
  void add(const double* pseudo_stress, std::size_t steps);
  [[nodiscard]] HeldStress held() const;
};

// The same for a whole history, (steps, 6).
HeldStress held_under(const double* pseudo_stress, std::size_t steps);

// The residual stress that has this deviator, and adds nothing to the held stress.
inline Tensor residual_stress(const HeldStress& held, const Deviator& s) {
  Tensor stress = stress_tensor(s);
  double pressure = 0.0;
  for (int k = 0; k < 6; ++k) pressure += held[k] * stress[k];
  for (int k = 0; k < 3; ++k) stress[k] -= pressure;
  return stress;
}

}  // namespace backstress
