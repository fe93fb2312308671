// An upper bound on the damage of a history, on all planes at once, without a count.
//
// Along any direction, a path's half-cycles exceed a range h by no more, in all, than the distance
// that it drags a ball of diameter h. Damage lies below a convex polygon in the range, with corners
// at a few such h. So the distances of a few balls bound Miner's sum.
#pragma once

#include <array>
#include <cstddef>

#include "counting/signals.hpp"

namespace backstress {

struct PathSpectrum {
  // The diameters of the balls, in parts of the path's own. With damage as the tenth power of the
  // range, these three come within a factor of about two of what any number of balls would give.
  static constexpr int parts = 96;
  static constexpr std::array<int, 3> corners{0, 32, 56};

  PathSpectrum() = default;
  PathSpectrum(const SignalRows& path, bool periodic);

  double radius = 0;  // about the origin; not finite if the path is not
  double most_cycles = 0;
  std::array<double, corners.size()> travels{};
};

// What is known of a history that follows a path linearly.
struct HistoryBound {
  const PathSpectrum* path;
  // The most that the strain's deviator, and the whole strain, change for a unit of distance along
  // the path, as tensor norms. For a model that needs no strains, these are of the stress.
  double deviator_rate, strain_rate;
  double stress, von_mises;  // no normal stress, and no von Mises stress, is larger
  bool is_elastic = false;   // the stress follows the strain by Hooke's law
  double compression = 0;    // no normal stress is below minus this
};

}  // namespace backstress
