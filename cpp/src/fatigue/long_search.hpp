// The search for the critical plane of a long history. Reduced histories find the plane, many
// planes at a time, and the whole history is then counted on it.
#pragma once

#include <functional>
#include <vector>

#include "fatigue/reduction.hpp"

namespace backstress::planes {

// Memory that is used again from point to point.
struct LongSearchMemory {
  std::vector<ReductionMemory> parts;
  std::vector<double> tensors;
  Candidates leaders, trials, finalists;
};

// The histories are finite. `whole_count` gives Miner's sum of all of them on a plane, and the
// result is one of its values. Afterwards `memory.parts[i].coarse` holds the extremes of each.
Assessment search_long(const PlaneModel& model, const HistorySum& sum,
                       const std::function<double(const Plane&)>& whole_count,
                       LongSearchMemory& memory, Progress& progress);

}  // namespace backstress::planes
