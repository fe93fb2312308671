// The Wang-Brown half-cycles of a history's strain deviator, for the models that have no plane.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "counting/counting.hpp"
#include "fatigue/damage_model.hpp"
#include "fatigue/history_rows.hpp"
#include "material/stored_state.hpp"
#include "math/deviator.hpp"

namespace backstress {

class StrainHalfCycles {
 public:
  static constexpr int dimensions = 5;

  StrainHalfCycles(const PointHistory& given, Progress& progress) : history(given) {
    // Strains are often stored in single precision, whose rounding must not decide how they are
    // counted.
    constexpr Ties single_precision{3e-7, 2e-7};
    std::vector<double> path(dimensions * history.steps);
    for (std::size_t step = 0; step < history.steps; ++step) {
      const Deviator strain = strain_deviator(read_vector<6>(history.strain + 6 * step));
      for (int k = 0; k < dimensions; ++k) path[dimensions * step + k] = strain[k];
    }
    found = wang_brown(path.data(), history.steps, dimensions, history.periodic, progress,
                       single_precision, history.entry);
  }

  [[nodiscard]] std::size_t size() const { return found.chord.size(); }

  [[nodiscard]] Tensor stress(double position) const {
    return tensor_at(history.stress, history.steps, position);
  }

  [[nodiscard]] Deviator strain(double position) const {
    return strain_deviator(tensor_at(history.strain, history.steps, position));
  }

  // Calls `visit(position, starts_piece)` along the pieces of a half-cycle: at the two ends of
  // each, and at every sample between them.
  template <class Visit>
  void walk(std::size_t row, const Visit& visit) const {
    for (auto piece = found.first_pieces[row]; piece < found.first_pieces[row + 1]; ++piece) {
      const double from = found.pieces[2 * piece], to = found.pieces[2 * piece + 1];
      visit(from, true);
      for (auto step = static_cast<std::size_t>(from); static_cast<double>(step) < to; ++step) {
        visit(std::min(static_cast<double>(step + 1), to), false);
      }
    }
  }

  // Of the equivalent strain range between the two ends of a half-cycle.
  [[nodiscard]] double plastic_share(std::size_t row, double young, double poisson) const {
    const double start = found.start[row], end = found.end[row];
    const Deviator elastic = (1 / young) * stress_deviator(stress(end) - stress(start));
    const double plastic = norm(strain(end) - strain(start) - (1 + poisson) * elastic) / 1.5;
    return plastic / (plastic + norm(elastic));
  }

  // A row for the user, but for its last three columns. `scale` makes a deviator a strain.
  [[nodiscard]] DamagingCycle cycle(std::size_t row, double scale, double range) const {
    const auto period = static_cast<double>(history.steps);
    const double mean = norm(read_vector<dimensions>(&found.mean[dimensions * row]));
    return {std::fmod(found.start[row], period),
            std::fmod(found.end[row], period),
            0.5,
            scale * range,
            scale * mean,
            0,
            0,
            0};
  }

  HalfCycles found;

 private:
  PointHistory history;
};

// Meggiolaro and Castro (2014), Eq. 2.
inline double effective_poisson(double poisson, double plastic_share) {
  return poisson + (0.5 - poisson) * plastic_share;
}

}  // namespace backstress
