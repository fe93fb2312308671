// Voce's law for one model. The integrators have it with its slope, in plasticity/hardening.hpp.
#pragma once

#include <cmath>

#include "material/model.hpp"

namespace backstress {

// The yield radius at an accumulated plastic strain p.
inline double yield_radius(const Model& model, double p) {
  return model.yield_radius - model.voce_growth * std::expm1(-model.voce_rate * p) +
         model.voce_drop * std::expm1(-model.voce_drop_rate * p);
}

}  // namespace backstress
