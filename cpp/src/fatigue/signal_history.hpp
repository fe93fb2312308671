// A long history as single-precision signals, which the SIMD kernels can sweep.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "counting/signals.hpp"
#include "fatigue/damage_model.hpp"

namespace backstress {

// The coordinates of a tensor on orthonormal axes: first the hydrostatic one, and last those of the
// shears xz and yz. So their length is the tensor's norm, and a free surface needs only four.
planes::Six stress_coordinates(const planes::Six& stress);
planes::Six strain_coordinates(const planes::Six& strain);  // which has engineering shears
planes::Six stress_at(const planes::Six& coordinates);
planes::Six strain_at(const planes::Six& coordinates);

double von_mises_of(const planes::Six& coordinates);

// A bound on the largest principal value of the tensor with these coordinates, exact in tension.
double principal_bound(const planes::Six& coordinates);
// The same for minus the smallest one.
double compression_bound(const planes::Six& coordinates);

// The first `size` rows are the coordinates of the strain, less their means. Those of the stress
// are its means plus `moduli` times the same rows, or if there are more rows, times the next
// `size`.
struct SignalHistory {
  Signals signals;
  std::size_t size = 6;  // or 4 on a free surface
  planes::Six mean_strain{}, mean_stress{}, moduli{};
  bool periodic = true;
  bool free_surface = false;
  Search search = Search::quick;
  std::optional<std::size_t> entry;  // as in PointHistory

  [[nodiscard]] std::size_t steps() const { return signals.steps(); }
  [[nodiscard]] SignalRows strain() const { return signals.part(0, size); }
  [[nodiscard]] SignalRows stress() const { return signals.part(signals.count() - size, size); }

  // The coordinates at one sample.
  [[nodiscard]] planes::Six strain(std::size_t step) const;
  [[nodiscard]] planes::Six stress(std::size_t step) const;

  // `history` has strains.
  void assign(const PointHistory& history);

  // Becomes the samples `kept` of `whole`, in that order.
  void assign(const SignalHistory& whole, const std::vector<std::uint32_t>& kept);

  // Becomes the `pieces`, which differ only in their samples, one after the other. If it starts
  // `from_unloaded`, that state comes first, and it is not periodic.
  void assign(const std::vector<const SignalHistory*>& pieces, bool from_unloaded);

  // The same history in double precision. It lies in `tensors`.
  PointHistory expanded(std::vector<double>& tensors) const;
};

// Not finite if the history is not.
double von_mises_peak(const SignalHistory& history);

}  // namespace backstress
