// The life under a repeated load: the number of passes at which Miner's sum reaches 1.
#pragma once

#include <functional>
#include <optional>

#include "cycling/pass.hpp"
#include "fatigue/damage_model.hpp"

namespace backstress {

struct RepeatedLife {
  double damage = 0.0;               // 1 / life: the mean of a pass
  double counted_damage = 0.0;       // of the counted pass, which is the one nearest to that mean
  double peak_stress = 0.0;          // as in Findings, in the first pass
  double peak_plastic_strain = 0.0;  // `Outcome::largest_strain`, over all passes
  double ratchet_strain = 0.0;  // the von Mises plastic strain that builds up after the first pass
  double advance =
      0.0;  // of that strain in the last pass that was run; zero if it has come to rest
  std::int64_t failed_pass = 0;  // counted from 1
  std::int64_t step = 0;         // of the fault, within that pass
  Fault fault = Fault::none;
  double normal[3] = {}, shear[3] = {};  // of the counted pass, as in Assessment
  bool case_b = false;
  bool is_unsettled = false;  // jumps failed, so the damage was held from some pass on
};

// The pass that stands for a point's life. After a fault, only `lane` and `life` have a meaning.
struct CountedPass {
  std::size_t lane = 0;
  RepeatedLife life;
  PointHistory history;
  Assessment critical;
  PassOutputs outputs;
  double start_p = 0.0;
  const Values* state = nullptr;  // after the pass, with the moment of that pass alone
};

// Stands in for the model where a pass holds only some of the samples that are to be counted.
class PassCounter {
 public:
  virtual ~PassCounter() = default;

  virtual Assessment assess(const PointHistory& rows) = 0;
  // `rows` may end early. Those of the first pass begin with the unloaded state.
  virtual double damage_on(const planes::Plane& plane, const PointHistory& rows, bool is_first) = 0;
  // Where Miner's sum of the first pass reaches 1, as the share of the second pass's damage that is
  // done by then. With nothing, it is found from rows that end early.
  virtual std::optional<double> share_of_first_pass(const planes::Plane& plane) = 0;
};

struct LifeRun {
  const DamageModel& model;
  LifeWorkspace& workspace;
  Progress& progress;
  double tolerance = default_tolerance;  // the integrator's
  Keep keep = Keep::tensors;             // of the counted pass
  Search search = Search::quick;
  PassCounter* counter = nullptr;  // for a run of one point
};

// Repeats the pass for each of `states`, which is where its load starts. `free_surface` has an
// entry for each, as in PointHistory. `finish` is called once for each point, in any order, unless
// the run is called off; what it is given lasts only for that call.
void repeated_lives(Pass& pass, States states, const std::vector<bool>& free_surface,
                    const LifeRun& run, const std::function<void(const CountedPass&)>& finish);

// Whether the first pass of a stable material can shorten the life that follows from the `damage`
// of each later pass of `steps` samples.
bool first_pass_matters(double damage, std::size_t steps);

// The mean damage of a pass in the life of a stable material. `first` is the first pass, from the
// unloaded state and not periodic, and `later` is what each later one does.
double with_first_pass(const PointHistory& first, const Assessment& later, const LifeRun& run);

}  // namespace backstress
