// The sample at which the Wang-Brown count of a path starts.
#pragma once

#include <algorithm>
#include <cmath>
#include <iterator>
#include <vector>

#include "counting/counting.hpp"
#include "counting/far_points.hpp"
#include "runtime/huge_pages.hpp"

namespace backstress::counting {

// About the centre of the smallest ball: that of a few points, picked out of step with any period.
template <std::size_t D>
Point<D> rough_centre(const std::vector<Point<D>>& points, std::vector<Point<D>> picked) {
  constexpr double golden_ratio = 0.6180339887498949;
  const auto size = static_cast<double>(points.size());
  for (std::size_t k = 0; k < std::min<std::size_t>(points.size(), 2048); ++k) {
    const double share = std::fmod(golden_ratio * static_cast<double>(k), 1.0);
    picked.push_back(points[static_cast<std::size_t>(share * size)]);
  }
  return ball_centre(picked.data(), picked.data() + picked.size());
}

struct Start {
  std::size_t index = 0;
  double tie = 0;
};

// For each point of a closed path, its distance from the mean of the path ahead, weighted to fade
// over the length `fade`. This tells points apart whatever the axes, the sampling or the first
// sample.
template <std::size_t D>
std::vector<double> distances_to_path_ahead(const std::vector<Point<D>>& points, double fade) {
  std::vector<double> distances(points.size());
  Point<D> ahead{};  // the mean, from the point in hand
  double travel = 0;
  const auto go_round = [&] {
    for (std::size_t index = points.size(), next = 0; index > 0; next = index) {
      const Point<D> step = minus(points[next], points[--index]);
      const double length = std::sqrt(dot(step, step)) / fade, faded = -std::expm1(-length);
      for (std::size_t k = 0; k < D && length > 0; ++k) {
        ahead[k] += faded * (step[k] / length - ahead[k]);
      }
      travel += length;
      distances[index] = std::sqrt(dot(ahead, ahead));
    }
  };
  go_round();
  for (double& component : ahead) component /= -std::expm1(-travel);
  go_round();
  return distances;
}

// Of the ends of the longest chords, the one that lies farthest from the origin. Among equals it is
// the first, or for a period, which has no first, the one farthest from the path ahead.
template <std::size_t D>
Start find_start(const std::vector<Point<D>>& points, bool periodic, Ties ties,
                 Progress& progress) {
  const Point<D>*begin = points.data(), *end = begin + points.size();
  const Point<D> one = farthest(begin, end, farthest(begin, end, *begin));
  const Point<D> other = farthest(begin, end, one);
  double longest = std::sqrt(squared_distance(one, other));
  const double tie = ties.of_chord * longest + ties.of_size * std::sqrt(dot(one, one));
  if (longest <= 4 * tie) return {0, tie};

  // Only points far from the middle can end a chord as long as the one in hand.
  const Point<D> middle = rough_centre(points, {one, other});
  const Point<D> rim = farthest(begin, end, middle);
  const double outermost = std::sqrt(squared_distance(rim, middle));
  longest = std::max(longest, std::sqrt(squared_distance(rim, farthest(begin, end, rim))));
  const double least = std::max(0.0, longest - outermost - 4 * tie);
  const auto may_end = [&](const Point<D>& point) {
    return squared_distance(point, middle) >= least * least;
  };
  std::vector<Point<D>> outer;
  reserve_huge(outer, points.size());
  std::copy_if(begin, end, std::back_inserter(outer), may_end);
  cluster(outer.data(), outer.data() + outer.size());
  FarPoints<D> tree(outer, true);
  tree.enclose(middle, outermost);
  for (const Point<D>& point : outer) {
    if (!progress.advance(0)) break;
    if (std::sqrt(squared_distance(point, middle)) + outermost < longest + tie) continue;
    for (std::size_t k = 0; (k = tree.first(point, longest + tie, k, outer.size())) < outer.size();
         ++k) {
      longest = std::sqrt(squared_distance(point, outer[k]));
    }
  }
  Start start{0, tie};
  double highest = -1 - tie;
  const auto ends_chord = [&](const Point<D>& point) {
    return progress.advance(0) &&
           tree.first(point, longest - 2 * tie, 0, outer.size()) < outer.size();
  };
  std::vector<std::size_t> rivals;
  for (std::size_t index = 0; index < points.size(); ++index) {
    const Point<D>& point = points[index];
    if (!may_end(point)) continue;
    const double height = std::sqrt(dot(point, point));
    if (height <= highest + tie) {
      if (periodic && height >= highest - tie) rivals.push_back(index);
    } else if (ends_chord(point)) {
      highest = height;
      start.index = index;
      rivals.clear();
    }
  }
  if (rivals.empty()) return start;
  const std::vector<double> to_path_ahead = distances_to_path_ahead(points, 2 * longest);
  for (const std::size_t index : rivals) {
    if (to_path_ahead[index] > to_path_ahead[start.index] + tie && ends_chord(points[index]))
      start.index = index;
  }
  return start;
}

}  // namespace backstress::counting
