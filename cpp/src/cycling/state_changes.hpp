// What repeating a load needs to know of a material and its stored state, whatever the rule.
// Each `state`, `before` and `after` is a stored state of that material.
#pragma once

#include "cycling/pass.hpp"

namespace backstress {

// Whether the material's loops obey Masing's rule with memory and never change their size, so that
// under a proportional load the second pass is that of all time.
bool is_stable(const Model& model);

// Whether a pass flows while isotropic softening has yet to run its course, so that the flow may
// speed itself up.
bool may_quicken(const Model& model, const double* before, const double* after);

// Whether the material only closes its loops in the passes that are `left`, as a stable Masing
// material does on a turning path. What is to come of that is about so many passes' change: in
// trials this left lives within 2 %.
bool only_closes(const Model& model, const double* before, const double* after, double left);
inline constexpr double closing_passes = 2.5;

// The accumulated plastic strain within which the slowest change of a metal shows.
inline constexpr double slowest_flow = 1.0;

// How far the stresses, the backstresses and the hardening have moved, as a share of the stress
// that the material carries.
double stress_change(const Model& model, const double* before, const double* after);

// Appends the entries of a stored state to `metric`.
void add_to_metric(const Model& model, const double* state, Metric& metric);

// An extrapolated state lies a little off its yield surface, and the integrator cannot start from
// outside. This moves its stress and strain elastically onto the surface. It does so from a trace
// inside too, so that the end of the next pass depends smoothly on the state.
void admit_state(const Model& model, double* state);

}  // namespace backstress
