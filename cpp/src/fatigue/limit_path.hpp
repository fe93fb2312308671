// The stresses of a period, ordered so that a search for extremes can stop early.
#pragma once

#include <cstddef>
#include <vector>

#include "fatigue/plane.hpp"

namespace backstress {

// A fatigue limit depends only on the extremes of a path, and not on their order. So the samples
// are sorted by their distance from the mean, in standard deviations (Mahalanobis's). No component
// of a sample exceeds that distance times its own deviation, which rules out most of a long load.
class LimitPath {
 public:
  static constexpr std::size_t block = 32;

  // `stress` is (steps, 6) and finite, with at least one step.
  LimitPath(const double* stress, std::size_t steps);

  [[nodiscard]] std::size_t size() const { return swings.size(); }

  // A sample less the mean.
  [[nodiscard]] const double* swing(std::size_t sample) const { return swings[sample].data(); }

  // No sample from this one on lies farther out. It is the first of a block.
  [[nodiscard]] double reach(std::size_t sample) const { return reaches[sample / block]; }

  // Of two components, given by their weights.
  [[nodiscard]] double covariance(const planes::Six& a, const planes::Six& b) const;

  // The sample in which a component is largest.
  [[nodiscard]] std::size_t extreme(const planes::Six& weights) const;

  [[nodiscard]] double largest(const planes::Six& weights) const {
    return planes::resolve(weights, mean.data()) +
           planes::resolve(weights, swing(extreme(weights)));
  }

  planes::Six mean{};

 private:
  void sort();

  std::vector<planes::Six> swings;
  std::vector<double> reaches;
  std::array<planes::Six, 6> moments{};  // zero for a single block, which needs no bound
};

}  // namespace backstress
