// The criteria for the fatigue limit, at a point and at the nodes of a part.
// docs/reference/fatigue-limits.md has their formulas.
#pragma once

#include <cstddef>

#include "runtime/threads.hpp"

namespace backstress {

// Each is a shear amplitude plus a weight times a normal stress.
enum class LimitMeasure {
  worst_plane,       // on the plane where the sum is largest
  shear_plane,       // on the plane of largest shear amplitude
  mean_hydrostatic,  // √J₂ by the minimum ball, and the middle of the hydrostatic range
  peak_hydrostatic,  // the same, and the top of that range
  dang_van,          // Tresca's shear about the ball's centre, at the worst instant
  prism,             // √J₂ by the prismatic hull, and the largest principal stress
};

struct LimitCriterion {
  LimitMeasure measure;
  double weight;
};

// All NaN if a stress is not finite.
struct LimitFound {
  double stress;         // the criterion's sum
  double peak_stress;    // the largest von Mises or principal stress
  double relative_mean;  // of the sum of the normal stresses, over the von Mises amplitude
};

// `stress` is (steps, 6), in any order.
LimitFound limit_of(const double* stress, std::size_t steps, const LimitCriterion& criterion,
                    Progress& progress);

struct LoadSamples {
  const double* values;  // (steps, cases)
  std::size_t steps, cases;
};

// The same for a node with the stresses `units`, (cases, 6), on top of `static_stress`, (6).
LimitFound limit_of(const LoadSamples& load, const double* units, const double* static_stress,
                    const LimitCriterion& criterion, Progress& progress);

}  // namespace backstress
