// What a map keeps of each node.
#pragma once

#include <cstdint>

#include "fatigue/repeated_life.hpp"

namespace backstress {

struct NodeResult {
  double damage = 0.0;               // 1 / life: the mean of a pass
  double normal[3] = {};             // of the critical plane
  double peak_plastic_strain = 0.0;  // in any pass
  // As in Findings. The peak includes the static stress and the first pass.
  double peak_stress = 0.0, ignored_mean = 0.0, clamped_share = 0.0, load_exponent = 0.0;
  double hidden_range = 0.0;
  double f_np = 0.0;            // after the counted pass
  double ratchet_strain = 0.0;  // that builds up after the first pass
  double moment[15] = {};       // of the plastic strain path: the lower triangle of 5 × 5
  std::int64_t step = 0;        // of the fault
  Fault fault = Fault::none;
  bool is_unsettled = false;  // as in RepeatedLife
  bool is_screened = false;   // the damage is only an upper bound, and there is no plane
};

// Every node that is counted ends here, however its pass was found. With no state, it is virgin.
NodeResult result_of(const CountedPass& counted);

}  // namespace backstress
