// Load channels, prepared once for all nodes, and a node's elastic history under them.
#pragma once

#include <cstddef>
#include <vector>

#include "fatigue/damage_bound.hpp"
#include "fatigue/signal_history.hpp"

namespace backstress {

// The channels as their means plus a mix of uncorrelated signals of unit variance. Sums of such
// signals do not cancel, so single precision loses nothing, and their path is as round as can be,
// so its size bounds a node's closely.
class Channels {
 public:
  // `values` is (steps, cases), and finite. Of a periodic load that repeats itself, only one
  // period is kept, unless it `stays_whole`.
  Channels(const double* values, std::size_t steps, std::size_t cases, bool is_periodic,
           bool stays_whole = false);

  std::vector<double> means;  // (cases)
  std::vector<double> mix;    // (cases, signals)
  Signals signals;            // one for each channel that varies
  PathSpectrum spectrum;      // of the signals
  bool periodic;
  std::size_t repeats = 1;  // of the signals in the load
};

// Hooke's law on the coordinates of a SignalHistory.
struct Moduli {
  Moduli(double young, double poisson)
      : volume(young / (1 - 2 * poisson)), shape(young / (1 + poisson)) {}

  double operator[](std::size_t coordinate) const { return coordinate == 0 ? volume : shape; }

  double volume, shape;
};

// The elastic stress of one node as a function of the channels.
class Superposition {
 public:
  // `units` is (cases, 6), and `static_stress` (6). On a surface, their shears xz and yz are zero.
  Superposition(const Channels& load, const Moduli& hooke, const double* units,
                const double* static_stress, bool on_surface);

  // It looks at no sample, and is not finite if the node's stresses are not.
  [[nodiscard]] HistoryBound bound() const;

  // Fills all of `history` but its `search`.
  void write(SignalHistory& history) const;

 private:
  const Channels& channels;
  Moduli moduli;
  std::size_t size;
  planes::Six mean_stress{};
  std::vector<double> weights;  // (6, signals): the coordinates of the strain
  double deviator_rate, strain_rate, volume_rate;
};

// A closer bound, from a few sweeps of a node's history. It points to `spectrum`, which it fills.
HistoryBound bound_of(const SignalHistory& history, PathSpectrum& spectrum);

}  // namespace backstress
