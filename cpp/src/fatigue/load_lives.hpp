// The lives of single points, each under a load that repeats from virgin material.
#pragma once

#include "fatigue/repeated_life.hpp"
#include "notches/notch.hpp"

namespace backstress {

// From this many steps on, the plane is searched as thoroughly as a point's, and so need not be
// searched again when the counted pass is assessed.
inline constexpr std::size_t steps_to_search_once = 200'000;

struct LoadLives {
  // One pass. Its outputs, states and outcomes get the counted pass, whose p counts from its start.
  History history;
  std::size_t opening = 0;  // the sample that the first pass goes to first, without a notch
  // If not null, the channels are pseudo-stresses at this notch.
  const Notch* notch = nullptr;
  const double* normals = nullptr;  // there: (points, 3), of unit length, or null
  bool free_surface = false;        // as in PointHistory
};

// Fills `lives`, (points).
void load_lives(const DamageModel& model, const LoadLives& job, RepeatedLife* lives, int threads,
                const Progress::Report& report = {});

}  // namespace backstress
