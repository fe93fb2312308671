// The critical-plane criteria for the fatigue limit.
#pragma once

#include "fatigue/limit_path.hpp"
#include "runtime/threads.hpp"

namespace backstress {

// The shear amplitude plus `normal_weight` times the largest normal stress. It is taken on the
// plane that makes it largest, or with `by_shear`, on the worst of the planes of largest shear
// amplitude. That amplitude is the radius of the smallest circle around the shear path.
double limit_stress(const LimitPath& path, double normal_weight, bool by_shear, Progress& progress);

}  // namespace backstress
