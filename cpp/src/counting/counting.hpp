// Cycle counting: rainflow for one channel, Wang-Brown for more, and the racetrack filter.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "runtime/threads.hpp"

namespace backstress {

// Each has room for as many cycles as there are samples.
struct CycleColumns {
  double *range, *mean, *count;
  std::int64_t *start, *end;
};

// Counts `values`, (size), by ASTM E1049, and returns the number of rows written to `cycles`. If
// `periodic`, the last sample leads back to the first, and every cycle is whole.
std::size_t rainflow(const double* values, std::size_t size, bool periodic,
                     const CycleColumns& cycles);

// Positions along a path are sample numbers with a fraction. Those of a periodic path run on past
// its last sample into the next period.
struct HalfCycles {
  std::vector<double> chord, moi_range;
  std::vector<double> start, end;
  std::vector<double> mean;                // (half-cycles, dimensions)
  std::vector<double> pieces;              // (pieces, 2): the first and the last position
  std::vector<std::int64_t> first_pieces;  // where each half-cycle's pieces begin, and their end
};

// Lengths are equal within these shares of the longest chord and of the distance from the origin.
struct Ties {
  double of_chord = 1e-10, of_size = 1e-15;
};

// The modified Wang-Brown count of `points`, (size, dimensions), in 2 to 5 dimensions.
// A period is counted from the sample `entry`, if that is given.
HalfCycles wang_brown(const double* points, std::size_t size, std::size_t dimensions, bool periodic,
                      Progress& progress, Ties ties = {}, std::optional<std::size_t> entry = {});

// Drops the wiggles narrower than `gate` from `points`, (size, dimensions). Writes the numbers of
// the samples that stay to `kept`, which has room for `size`, and returns how many they are.
std::size_t racetrack(const double* points, std::size_t size, std::size_t dimensions, double gate,
                      std::int64_t* kept);

}  // namespace backstress
