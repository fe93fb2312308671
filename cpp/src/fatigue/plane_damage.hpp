// The damage that a history does on one plane.
#pragma once

#include <cstddef>
#include <vector>

#include "fatigue/plane_count.hpp"
#include "fatigue/plane_model.hpp"
#include "fatigue/signal_history.hpp"

namespace backstress::planes {

// What resolves a tensor into each signal of a plane.
struct Weights {
  Weights(const PlaneModel& model, const Plane& plane)
      : stress(stress_weights(plane.normal, plane.normal)),
        normal_strain(normal_strain_weights(plane)),
        counted(model.counts_shear() ? shear_strain_weights(plane) : normal_strain) {}

  Six stress, normal_strain, counted;
};

struct MinerSum {
  // A cycle is notable if it does more than this share of the damage of the worst one.
  static constexpr double notable_share = 1e-3;

  double total = 0, largest = 0;  // the damage of all cycles, and of the worst
  std::size_t notable = 0;        // about how many cycles are notable
};

struct Counters {
  Signals resolved;
  CycleCounter<1> with_stress;
  CycleCounter<2> with_stress_and_strain;
};

// `history` has strains and two steps or more. Its cycles are appended to `cycles`, unless null.
MinerSum miner_sum(const PlaneModel& model, const PointHistory& history, const Plane& plane,
                   Counters& counters, std::vector<DamagingCycle>* cycles = nullptr);
MinerSum miner_sum(const PlaneModel& model, const SignalHistory& history, const Plane& plane,
                   Counters& counters, std::vector<DamagingCycle>* cycles = nullptr);

}  // namespace backstress::planes
