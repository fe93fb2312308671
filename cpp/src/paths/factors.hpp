// Non-proportionality factors that follow a path's principal directions or its outline.
// Each takes (n, 5) deviatoric strains in row order. docs/methods/paths.md has the definitions.
#pragma once

#include <cstddef>
#include <limits>

#include "paths/factors/itoh.hpp"
#include "paths/factors/kanazawa.hpp"
#include "paths/factors/outline.hpp"

namespace backstress {

// In the order of _CORE_METHODS in python/backstress/paths/_nonproportionality.py.
enum class FactorMethod : int { itoh, itoh_sakane, kanazawa, hull };
inline constexpr int factor_method_count = 4;

// `deviators` is (n, 5), and `closed` joins the last to the first. NaN if one is not finite.
inline double nonproportionality(const double* deviators, std::size_t n, FactorMethod method,
                                 bool closed) {
  using namespace factors;
  Path path(n);
  double size = 0.0;
  for (std::size_t i = 0; i < n; ++i) {
    path[i] = enclosure::point_at(deviators, i, enclosure::max_dimensions);
    if (!std::isfinite(norm(path[i]))) return std::numeric_limits<double>::quiet_NaN();
    size = std::max(size, norm(path[i]));
  }
  if (size == 0.0) return 0.0;
  for (Point& point : path) point = (1.0 / size) * point;
  if (closed) path.push_back(path.front());
  if (method == FactorMethod::kanazawa) return kanazawa_factor(path);
  if (method == FactorMethod::hull) return outline_factor(path);
  return itoh_factor(path, method == FactorMethod::itoh_sakane);
}

}  // namespace backstress
