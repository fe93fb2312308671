// One signed number for each stress of a history: its von Mises stress, or its principal stress of
// largest size. Both take the sign of that principal stress.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "fatigue/damage_model.hpp"
#include "fatigue/principal_stress.hpp"
#include "material/stored_state.hpp"

namespace backstress {

// In pure shear the largest and the least principal stress are equally large. There the sign is
// that of the stress along the history's largest pure shear, which no turn of the axes changes.
// Which way that shear points means nothing, so a count tries both.
class SignedStress {
 public:
  SignedStress(const PointHistory& history, bool is_von_mises) : values(history.steps) {
    double largest_tie = 0;
    Deviator reference{};
    for (std::size_t step = 0; step < history.steps; ++step) {
      const Tensor stress = read_vector<6>(history.stress + 6 * step);
      const Deviator deviator = stress_deviator(stress);
      const double most = largest_principal(stress), least = -largest_principal(-1.0 * stress);
      const double size = is_von_mises ? norm(deviator) : std::max(most, -least);
      const bool is_tie = std::abs(most + least) < tie_share * (most - least);
      values[step] = is_tie || most + least > 0 ? size : -size;
      if (!is_tie) continue;
      ties.push_back(step);
      if (size > (1 + tie_share) * largest_tie) {
        largest_tie = size;
        reference = deviator;
      }
    }
    for (const std::size_t step : ties) {
      const Deviator deviator = stress_deviator(read_vector<6>(history.stress + 6 * step));
      if (dot(deviator, reference) < -tie_share * norm(deviator) * norm(reference)) {
        values[step] = -values[step];
      }
    }
  }

  // Gives the pure shears their other signs. False if there are none.
  bool flip_ties() {
    for (const std::size_t step : ties) values[step] = -values[step];
    return !ties.empty();
  }

  std::vector<double> values;

 private:
  // Result files hold about six digits, and turning the axes loses one more.
  static constexpr double tie_share = 1e-4;

  std::vector<std::size_t> ties;
};

}  // namespace backstress
