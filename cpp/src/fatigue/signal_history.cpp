#include "fatigue/signal_history.hpp"

#include <algorithm>
#include <cmath>

#include "fatigue/history_rows.hpp"

namespace backstress {

using planes::Six;

namespace {

constexpr double root_half = 0.7071067811865476, root_third = 0.5773502691896258;
constexpr double root_sixth = root_half * root_third;

Six coordinates_of(const Six& t, double shear) {
  return {root_third * (t[0] + t[1] + t[2]),
          root_sixth * (2 * t[0] - t[1] - t[2]),
          root_half * (t[1] - t[2]),
          shear * t[3],
          shear * t[4],
          shear * t[5]};
}

Six components_of(const Six& c, double shear) {
  const double mean = root_third * c[0], along = root_sixth * c[1], across = root_half * c[2];
  return {mean + 2 * along, mean - along + across, mean - along - across,
          shear * c[3],     shear * c[4],          shear * c[5]};
}

// Writes the coordinates of `tensors`, (steps, 6), to six rows from `first` on, and returns the
// means that it has taken from them.
template <class Coordinates>
Six fill(Signals& signals, std::size_t first, const double* tensors,
         const Coordinates& coordinates) {
  Six mean{};
  for (std::size_t step = 0; step < signals.steps(); ++step) {
    for (std::size_t k = 0; k < 6; ++k) mean[k] += tensors[6 * step + k];
  }
  for (double& component : mean) component /= static_cast<double>(signals.steps());
  mean = coordinates(mean);
  for (std::size_t step = 0; step < signals.steps(); ++step) {
    const Six now = coordinates(six_at(tensors + 6 * step));
    for (std::size_t k = 0; k < 6; ++k)
      signals[first + k][step] = static_cast<float>(now[k] - mean[k]);
  }
  return mean;
}

}  // namespace

Six stress_coordinates(const Six& stress) { return coordinates_of(stress, 2 * root_half); }
Six strain_coordinates(const Six& strain) { return coordinates_of(strain, root_half); }
Six stress_at(const Six& coordinates) { return components_of(coordinates, root_half); }
Six strain_at(const Six& coordinates) { return components_of(coordinates, 2 * root_half); }

double von_mises_of(const Six& coordinates) {
  double squared = 0;
  for (std::size_t k = 1; k < 6; ++k) squared += coordinates[k] * coordinates[k];
  return std::sqrt(1.5 * squared);
}

double principal_bound(const Six& coordinates) {
  return root_third * coordinates[0] + 2.0 / 3.0 * von_mises_of(coordinates);
}

double compression_bound(const Six& coordinates) {
  return principal_bound(coordinates) - 2 * root_third * coordinates[0];
}

double von_mises_peak(const SignalHistory& history) {
  std::array<float, 5> unstressed{};
  for (std::size_t k = 1; k < 6; ++k)
    unstressed[k - 1] = static_cast<float>(-history.mean_stress[k] / history.moduli[k]);
  const Farthest peak =
      farthest_sample(history.stress().part(1, history.size - 1), unstressed.data());
  return von_mises_of({0, history.moduli[1] * peak.distance});
}

Six SignalHistory::strain(std::size_t step) const {
  Six coordinates = mean_strain;
  for (std::size_t k = 0; k < size; ++k) coordinates[k] += signals[k][step];
  return coordinates;
}

Six SignalHistory::stress(std::size_t step) const {
  Six coordinates = mean_stress;
  for (std::size_t k = 0; k < size; ++k) coordinates[k] += moduli[k] * stress()[k][step];
  return coordinates;
}

void SignalHistory::assign(const PointHistory& history) {
  size = 6;
  signals.resize(2 * size, history.steps);
  mean_strain =
      fill(signals, 0, history.strain, [](const Six& t) { return strain_coordinates(t); });
  mean_stress =
      fill(signals, size, history.stress, [](const Six& t) { return stress_coordinates(t); });
  moduli.fill(1);
  periodic = history.periodic;
  free_surface = history.free_surface;
  search = history.search;
}

void SignalHistory::assign(const SignalHistory& whole, const std::vector<std::uint32_t>& kept) {
  signals.resize(whole.signals.count(), kept.size());
  for (std::size_t row = 0; row < signals.count(); ++row) {
    const float* from = whole.signals[row];
    std::transform(kept.begin(), kept.end(), signals[row],
                   [&](std::uint32_t step) { return from[step]; });
  }
  size = whole.size;
  mean_strain = whole.mean_strain;
  mean_stress = whole.mean_stress;
  moduli = whole.moduli;
  periodic = whole.periodic;
  free_surface = whole.free_surface;
  search = whole.search;
}

void SignalHistory::assign(const std::vector<const SignalHistory*>& pieces, bool from_unloaded) {
  assign(*pieces[0], std::vector<std::uint32_t>());
  periodic = !from_unloaded;
  const std::size_t lead = from_unloaded ? 1 : 0;
  std::size_t total = lead;
  for (const SignalHistory* piece : pieces) total += piece->steps();
  mean_strain = mean_stress = {};
  for (const SignalHistory* piece : pieces) {
    const double share = static_cast<double>(piece->steps()) / static_cast<double>(total);
    for (std::size_t k = 0; k < 6; ++k) {
      mean_strain[k] += share * piece->mean_strain[k];
      mean_stress[k] += share * piece->mean_stress[k];
    }
  }
  signals.resize(pieces[0]->signals.count(), total);
  for (std::size_t row = 0; row < signals.count(); ++row) {
    const auto mean_of = [&](const SignalHistory& history) {
      return row < size ? history.mean_strain[row]
                        : history.mean_stress[row - size] / moduli[row - size];
    };
    signals[row][0] = static_cast<float>(-mean_of(*this));
    float* to = signals[row] + lead;
    for (const SignalHistory* piece : pieces) {
      const auto shift = static_cast<float>(mean_of(*piece) - mean_of(*this));
      const float* from = piece->signals[row];
      to = std::transform(from, from + piece->steps(), to,
                          [&](float value) { return value + shift; });
    }
  }
}

PointHistory SignalHistory::expanded(std::vector<double>& tensors) const {
  tensors.resize(12 * steps());
  double *stresses = tensors.data(), *strains = stresses + 6 * steps();
  for (std::size_t step = 0; step < steps(); ++step) {
    std::copy_n(stress_at(stress(step)).begin(), 6, stresses + 6 * step);
    std::copy_n(strain_at(strain(step)).begin(), 6, strains + 6 * step);
  }
  return {stresses, strains, steps(), periodic, free_surface, search, entry};
}

}  // namespace backstress
