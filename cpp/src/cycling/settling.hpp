// Repeats a load until its response repeats too.
#pragma once

#include "cycling/pass.hpp"

namespace backstress {

// No load is followed for more passes than this.
inline constexpr double most_settling_passes = 1e6;

// How far one point has come. `settle` can go on from it.
struct Settled {
  double passes = 0.0;
  // A point that still ratchets after this many passes is stopped.
  double ratcheting_passes = most_settling_passes;

  // What is left. Each is zero where it has died away.
  double advance = 0.0;       // the von Mises plastic strain that a pass still adds
  double stress_drift = 0.0;  // the `stress_change` in a pass, if the point had to be given up
  Outcome outcome;            // of the last pass
};

// Advances the `states` and the `settled` of these lanes, at the integrator's `tolerance`.
// If `starts_elsewhere`, the states are not yet at the last sample of a pass.
void settle(Pass& pass, const Lanes& lanes, States& states, std::vector<Settled>& settled,
            double tolerance, bool starts_elsewhere, Progress& progress);

// Whether the plastic strain that a pass adds, `advance`, is more than the integrator's bias.
// `flow` is the plastic strain that the pass travels.
bool is_ratcheting(const Model& model, double advance, double flow);

}  // namespace backstress
