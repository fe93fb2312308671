// One pass of a repeated load, as a map from states to states, for a group of points.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <iterator>
#include <utility>
#include <vector>

#include "math/deviator.hpp"
#include "plasticity/history.hpp"

namespace backstress {

using Values = std::vector<double>;

// Some of a group's points, by their rising places in it.
using Lanes = std::vector<std::size_t>;

// One for each point of a group. Each begins with the material's stored state; zeros are virgin.
using States = std::vector<Values>;

Lanes all_lanes(std::size_t count);

// The lanes that pass a test. Each is tested once, in order.
template <class Test>
Lanes those(const Lanes& lanes, const Test& test) {
  Lanes chosen;
  std::copy_if(lanes.begin(), lanes.end(), std::back_inserter(chosen), test);
  return chosen;
}

// The points in a group: as many as the kernels take, or fewer if passes of `steps` are very long.
std::size_t lanes_for(std::size_t steps);

// Calls work(first, count, progress) for each such group. `progress` counts points.
void in_groups(std::size_t points, std::size_t steps, int threads, const Progress::Report& report,
               const std::function<void(std::size_t, std::size_t, Progress&)>& work);

// How a jump measures the change of a state. The first two have an entry for each of its numbers.
struct Metric {
  Values scale;   // the change that counts as 1; zero for a number that jumps leave as it is
  Values weight;  // how much an error in it matters, from 0 to 1
  // Stretches [first, last) of numbers that stop and start with the load's reach, so that a change
  // in their drift is no trend to go by.
  std::vector<std::pair<std::size_t, std::size_t>> fitful;
};

enum class Keep { nothing, tensors, everything };  // `tensors` are the stresses and strains

struct PassRun {
  double tolerance = default_tolerance;  // the integrator's
  Keep keep = Keep::nothing;
  std::size_t passes = 1;
  bool is_first = false;  // if not, the states are those at the last sample of a pass
};

// One point's rows from the latest run, `passes` times `steps` of them. What was not kept is null.
struct PassOutputs {
  const double* stress = nullptr;          // (rows, 6)
  const double* strain = nullptr;          // (rows, 6)
  const double* plastic_strain = nullptr;  // (rows, 6)
  const double* p = nullptr;               // (rows)
  const double* f_np = nullptr;            // (rows)
  Outcome outcome;                         // its step counts from the start of the run
};

// Writes a pass that kept everything, and the `state` after it, as a point of `out`, whose model
// gives the size of a state. Its p counts from `start_p`. A pass of only `period` steps is
// repeated.
void write_pass(const PassOutputs& outputs, const Values& state, double start_p, const History& out,
                std::size_t point, std::size_t period = 0);

// Fills a point's outputs and state with NaN.
void write_failure(const History& out, std::size_t point);

class Pass {
 public:
  virtual ~Pass() = default;

  [[nodiscard]] virtual std::size_t steps() const = 0;
  [[nodiscard]] virtual const Model& material(std::size_t lane) const = 0;

  // The most passes in one run. Several save the cost of a call, where a pass is short.
  [[nodiscard]] virtual std::size_t most_passes() const { return 1; }

  // If not, the end of a pass has an error of its own, which a small change of its start alters.
  [[nodiscard]] virtual bool is_smooth() const { return true; }

  // Advances the states of these lanes. The state of a point that fails begins with NaN.
  virtual void run(const Lanes& lanes, States& states, const PassRun& how) = 0;

  // For a lane of the latest run.
  [[nodiscard]] virtual PassOutputs outputs(std::size_t lane) const = 0;

  [[nodiscard]] virtual Metric metric(std::size_t lane, const Values& state) const = 0;

  // Makes a state that a jump has extrapolated fit to start a pass.
  virtual void admit(std::size_t lane, Values& state) const = 0;

  // The part of a state's plastic strain that the load leaves free to ratchet.
  [[nodiscard]] virtual Deviator free_strain(std::size_t /*lane*/, const Values& /*state*/) const {
    return Deviator::zero();
  }
};

}  // namespace backstress
