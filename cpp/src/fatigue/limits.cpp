#include "fatigue/limits.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <random>
#include <vector>

#include "fatigue/history_checks.hpp"
#include "fatigue/limit_path.hpp"
#include "fatigue/limit_planes.hpp"
#include "fatigue/principal_stress.hpp"
#include "material/stored_state.hpp"
#include "paths/enclosures.hpp"

namespace backstress {
namespace {

using enclosure::Point;
using planes::Six;

// A path of up to this many samples is enclosed whole. Of a longer one, these are taken first.
constexpr std::size_t first_samples = 512;

Deviator swing_of(const LimitPath& path, std::size_t sample) {
  return stress_deviator(read_vector<6>(path.swing(sample)));
}

// The samples of a path that an enclosure is made from. It grows until none is left outside.
class Selection {
 public:
  explicit Selection(const LimitPath& whole) : path(&whole), is_taken(whole.size()) {
    for (std::size_t k = 0; k < std::min(whole.size(), first_samples); ++k) take(k);
  }

  [[nodiscard]] bool is_whole() const { return points.size() == 5 * path->size(); }

  // Returns whether the sample is new.
  bool take(std::size_t sample) {
    if (is_taken[sample]) return false;
    is_taken[sample] = true;
    const Deviator point = swing_of(*path, sample);
    points.insert(points.end(), std::begin(point.at), std::end(point.at));
    return true;
  }

  // Takes both ends of the path along an axis, and returns whether either is new.
  bool take_ends(const Deviator& axis) {
    Six ahead{}, behind{};
    for (int k = 0; k < 6; ++k) {
      ahead[k] = dot(axis, stress_deviator(Tensor::unit(k)));
      behind[k] = -ahead[k];
    }
    const bool is_new = take(path->extreme(ahead));
    return take(path->extreme(behind)) || is_new;
  }

  [[nodiscard]] EquivalentRange enclosed(RangeMethod method) const {
    return equivalent_range(points.data(), points.size() / 5, 5, method, true);
  }

 private:
  const LimitPath* path;
  std::vector<bool> is_taken;
  std::vector<double> points;
};

EquivalentRange minimum_ball(const LimitPath& path) {
  Selection selection(path);
  while (true) {
    const EquivalentRange ball = selection.enclosed(RangeMethod::minimum_ball);
    if (selection.is_whole()) return ball;
    const Deviator centre = read_vector<5>(ball.mean.data());
    std::size_t farthest = 0;
    double most = 0;
    for (std::size_t sample = 0; sample < path.size(); ++sample) {
      if (const double distance = norm_squared(swing_of(path, sample) - centre); distance > most) {
        most = distance;
        farthest = sample;
      }
    }
    if (!selection.take(farthest)) return ball;
  }
}

// The largest box has many local maxima, so a long path first gives up its ends in all directions.
double prism_range(const LimitPath& path) {
  constexpr int scattered_axes = 256;
  Selection selection(path);
  std::minstd_rand random;  // NOLINT(bugprone-random-generator-seed): results must repeat
  for (int count = 0; count < scattered_axes && !selection.is_whole(); ++count) {
    Deviator axis = Deviator::zero();
    for (double& value : axis.at) value = static_cast<double>(random() % 2001) - 1000.0;
    selection.take_ends(axis);
  }
  // Each box found is no larger than the whole path's on the same axes.
  double most = 0;
  for (bool grows = true; grows;) {
    const EquivalentRange prism = selection.enclosed(RangeMethod::prismatic_hull);
    grows = false;
    if (prism.range <= most * (1 + 1e-9)) break;
    most = prism.range;
    for (const Point& axis : prism.axes)
      grows = selection.take_ends(read_vector<5>(axis.data())) || grows;
  }
  return most;
}

// Tresca's, of a traceless stress.
double largest_shear(const Tensor& stress) {
  return 0.5 * (largest_principal(stress) + largest_principal(-1.0 * stress));
}

// The von Mises stress gives a bound that spares most samples the Lode angle.
double dang_van(const LimitPath& path, const Deviator& centre, double weight) {
  const double mean = trace_of(read_vector<6>(path.mean.data()));
  double most = -std::numeric_limits<double>::infinity();
  for (std::size_t sample = 0; sample < path.size(); ++sample) {
    const Deviator offset = swing_of(path, sample) - centre;
    const double opening = weight * (mean + trace_of(read_vector<6>(path.swing(sample)))) / 3;
    if (norm(offset) / root_three + opening <= most) continue;
    most = std::max(most, largest_shear(stress_tensor(offset)) + opening);
  }
  return most;
}

double peak_principal(const LimitPath& path) {
  double most = -std::numeric_limits<double>::infinity();
  for (std::size_t sample = 0; sample < path.size(); ++sample) {
    raise_to_principal(most, read_vector<6>(path.mean.data()) + read_vector<6>(path.swing(sample)));
  }
  return most;
}

}  // namespace

LimitFound limit_of(const double* stress, std::size_t steps, const LimitCriterion& criterion,
                    Progress& progress) {
  // The Lode angle takes the cube of a stress.
  constexpr double largest_stress = 1e100, nan = std::numeric_limits<double>::quiet_NaN();
  const auto is_usable = [](double value) { return std::abs(value) < largest_stress; };
  if (!std::all_of(stress, stress + 6 * steps, is_usable)) return {nan, nan, nan};

  const LimitPath path(stress, steps);
  const EquivalentRange ball = minimum_ball(path);
  const double top = path.largest({1, 1, 1, 0, 0, 0}) / 3;
  const double middle = (top - path.largest({-1, -1, -1, 0, 0, 0}) / 3) / 2;
  const double weight = criterion.weight, range_to_shear = 1 / (2 * root_three);
  LimitFound found{nan, peak_stress(stress, steps), ball.range > 0 ? 6 * middle / ball.range : 0};
  switch (criterion.measure) {
    case LimitMeasure::worst_plane:
      found.stress = limit_stress(path, weight, false, progress);
      break;
    case LimitMeasure::shear_plane:
      found.stress = limit_stress(path, weight, true, progress);
      break;
    case LimitMeasure::mean_hydrostatic:
      found.stress = range_to_shear * ball.range + weight * middle;
      break;
    case LimitMeasure::peak_hydrostatic:
      found.stress = range_to_shear * ball.range + weight * top;
      break;
    case LimitMeasure::dang_van:
      found.stress = dang_van(path, read_vector<5>(ball.mean.data()), weight);
      break;
    case LimitMeasure::prism:
      found.stress = range_to_shear * prism_range(path) + weight * peak_principal(path);
      break;
  }
  return found;
}

LimitFound limit_of(const LoadSamples& load, const double* units, const double* static_stress,
                    const LimitCriterion& criterion, Progress& progress) {
  std::vector<double> stress(6 * load.steps);
  for (std::size_t step = 0; step < load.steps; ++step) {
    Tensor sum = read_vector<6>(static_stress);
    for (std::size_t k = 0; k < load.cases; ++k) {
      sum += load.values[step * load.cases + k] * read_vector<6>(units + 6 * k);
    }
    std::copy_n(std::begin(sum.at), 6, stress.data() + 6 * step);
  }
  return limit_of(stress.data(), load.steps, criterion, progress);
}

}  // namespace backstress
