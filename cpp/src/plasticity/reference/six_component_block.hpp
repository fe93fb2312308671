// What the driver of the six-component form hands to its kernels, as plain data.
#pragma once

#include <cstdint>

#include "material/model.hpp"
#include "runtime/dispatch.hpp"

namespace backstress {

struct SixComponentBlock {
  static constexpr int steps = 256;

  const Model* model;
  double tolerance;
  double stiffness[6];
  double axes[6][5];

  // The state. Symmetric matrices are their lower triangles.
  double last_trial[6];
  double plastic_strain[6];
  double last_p;
  double last_f_np;
  double polarization[21];
  double moment[21];
  double backstresses[max_backstresses][6];
  std::int64_t substeps;

  // Steps before this one are run. Marching lowers it to a step that fails.
  int end;
  // Each row holds a trial stress, which marching replaces by the plastic strain.
  double path[steps][6];
  double p[steps];
  double f_np[steps];

  // Only with rate and temperature effects. Entry 0 is the step before.
  bool has_conditions;
  bool is_timed;
  double time[steps + 1];
  double temperature[steps + 1];
};

// Runs the steps from `begin`, or only some if they take long. Returns where it stopped.
// AVX-512 has no kernels for a single point.
template <Isa>
int march_six_components(SixComponentBlock& block, int begin);

}  // namespace backstress
