#include "fatigue/limit_planes.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <limits>
#include <vector>

#include "fatigue/plane_search.hpp"

namespace backstress {
namespace {

using namespace planes;
using Shear = std::complex<double>;

double squared(Shear shear) { return shear.real() * shear.real() + shear.imag() * shear.imag(); }

// The smallest circle around up to three points, which all lie on it.
struct Circle {
  Shear centre;
  double radius_squared = 0;
  std::array<Shear, 3> support{};
  int count = 1;

  // The smallest circle around the support and a point outside. It passes through that point.
  [[nodiscard]] Circle with(Shear added) const {
    Circle best{added, std::numeric_limits<double>::infinity()};
    const auto consider = [&](Shear offset, Shear first, Shear second, int points) {
      double most = squared(offset);
      for (int k = 0; k < count; ++k) most = std::max(most, squared(support[k] - added - offset));
      if (most < best.radius_squared) best = {added + offset, most, {added, first, second}, points};
    };
    for (int i = 0; i < count; ++i) consider(0.5 * (support[i] - added), support[i], {}, 2);
    for (int i = 1; i < count; ++i) {
      for (int j = 0; j < i; ++j) {
        const Shear a = support[i] - added, b = support[j] - added;
        const double area = 2 * (a.real() * b.imag() - a.imag() * b.real());
        if (area == 0) continue;
        const Shear turned = (squared(a) * b - squared(b) * a) / area;
        consider({turned.imag(), -turned.real()}, support[i], support[j], 3);
      }
    }
    return best;
  }
};

// The radius of the smallest circle around the shear path on a plane. The circle takes in the
// farthest point until none lies outside. `shears` is room to work in.
double shear_amplitude(const LimitPath& path, const Plane& plane, std::vector<Shear>& shears) {
  const Six along = stress_weights(plane.normal, plane.shear);
  const Six across = stress_weights(plane.normal, cross(plane.normal, plane.shear));
  double deviation = 0;  // in the direction where it is largest
  if (path.size() > LimitPath::block) {
    const double first = path.covariance(along, along), second = path.covariance(across, across);
    const Shear uneven{0.5 * (first - second), path.covariance(along, across)};
    deviation = std::sqrt(0.5 * (first + second) + std::sqrt(squared(uneven)));
  }
  std::size_t resolved = 0;
  const auto resolve_to = [&](std::size_t end) {
    for (; resolved < end; ++resolved) {
      const double* swing = path.swing(resolved);
      shears[resolved] = {resolve(along, swing), resolve(across, swing)};
    }
  };
  resolve_to(1);
  Circle circle{shears[0], 0, {shears[0]}};

  // A handful of rounds is usual. The limit only ends a dither in the last digits.
  constexpr int most_rounds = 100;
  for (int round = 0; round < most_rounds; ++round) {
    const double inside = circle.radius_squared * (1 + sum_rounding);
    double most = inside;
    std::size_t farthest = 0;
    for (std::size_t start = 0; start < path.size(); start += LimitPath::block) {
      if (start > 0) {
        const double bound = std::sqrt(squared(circle.centre)) + path.reach(start) * deviation;
        if (bound * bound <= most) break;
      }
      const std::size_t end = std::min(start + LimitPath::block, path.size());
      resolve_to(end);
      for (std::size_t sample = start; sample < end; ++sample) {
        if (const double distance = squared(shears[sample] - circle.centre); distance > most) {
          most = distance;
          farthest = sample;
        }
      }
      // Far from the end, any point well outside will do, and the bound is too wide to stop at.
      if (most > 2 * inside) break;
    }
    if (most == inside) break;
    circle = circle.with(shears[farthest]);
  }
  return std::sqrt(circle.radius_squared);
}

}  // namespace

double limit_stress(const LimitPath& path, double normal_weight, bool by_shear,
                    Progress& progress) {
  std::vector<Shear> shears(path.size());
  const auto combined = [&](const Plane& plane, double weight) {
    if (!progress.advance(0)) return 0.0;
    return shear_amplitude(path, plane, shears) +
           weight * path.largest(stress_weights(plane.normal, plane.normal));
  };

  // A grid of 10°, as a stress varies far more gently from plane to plane than damage does. Many
  // candidates climb, since symmetric loads have many summits of nearly one height.
  constexpr int divisions = 9;
  constexpr double last_step = 1e-5, sharpness = 10;
  constexpr std::size_t climbers = 12;
  Candidates candidates;
  add_grid(Family::normals, divisions, candidates);
  Effort effort{half_turn / (4 * divisions), last_step, climbers, sharpness};
  const auto climb = [&](double weight, double slack) {
    search(candidates, effort, [&](const Plane& plane) { return combined(plane, weight); }, slack);
  };
  if (by_shear) {
    // Planes of largest shear come in pairs, or in whole cones. A trace of the normal stress picks
    // the worst of them, and fainter ones then take away the bias.
    // A trace moves the summit by about its own size in radians, which sets the next first step.
    constexpr double trace = 1e-2, faint_trace = 1e-4, last_trace = 1e-7;
    effort.last_step = 0.1 * trace;
    climb(trace, 10 * trace);
    effort.last_step = last_step;
    effort.first_step = 2 * trace;
    climb(faint_trace, trace);
    candidates.resize(1);
    effort.first_step = effort.last_step = faint_trace;
    climb(last_trace, 0);
  } else {
    climb(normal_weight, 0);
  }
  return combined(candidates.front().plane, normal_weight);
}

}  // namespace backstress
