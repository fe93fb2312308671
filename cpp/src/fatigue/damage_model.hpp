// What every damage model offers: the damage of one point's history.
#pragma once

#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include "fatigue/plane.hpp"
#include "runtime/threads.hpp"

namespace backstress {

struct HistoryBound;
struct SignalHistory;

// How hard a model with planes looks for the critical one.
enum class Search {
  quick,       // for the nodes of a map
  thorough,    // for single points: a finer grid and more climbs, at about ten times the cost
  exhaustive,  // as `thorough`, but a long history too is counted whole on every plane
};

// From this many steps on, a history is searched as signals in SIMD lanes. Shorter loads are often
// made by hand, with ties that need double precision. A single point can afford that much longer.
constexpr std::size_t long_steps(Search search) {
  if (search == Search::quick) return 500;
  return search == Search::thorough ? 20'001 : 2'000;
}

struct Assessment;

struct PointHistory {
  const double* stress = nullptr;  // (steps, 6)
  const double* strain = nullptr;  // (steps, 6), total, with engineering shears
  std::size_t steps = 0;
  bool periodic = true;       // the last sample leads back to the first; else half-cycles remain
  bool free_surface = false;  // with the normal z: only the planes of Cases A and B are searched
  Search search = Search::quick;
  std::optional<std::size_t>
      entry{};  // where a longer history enters this period, for `counts_path`
  const Assessment* known = nullptr;  // has the critical plane, if that needs no search
};

// What a history shows about the model's assumptions. Python judges these, and words the warnings.
struct Findings {
  double peak_stress = 0;    // the largest von Mises or principal stress
  double ignored_mean = 0;   // over the amplitude; zero if the model takes mean stress into account
  double clamped_share = 0;  // of the damage: that of cycles past the model's mean stress limit
  double load_exponent = 0;  // damage goes as the amplitude to this; for a model with an interval
  double hidden_range = 0;   // the von Mises range over the counted one; for a model of stresses
};

struct Assessment {
  double damage = 0;            // Miner's sum for one pass; NaN if the history is not finite
  planes::Plane plane{{}, {}};  // the critical one; zeros if the model has none
  bool case_b = false;          // on a free surface: whether the crack shears into the depth
  Findings findings{};
};

// Histories whose damages add up on one plane, each so many times. The first has the extremes of
// all.
struct WeightedHistory {
  const SignalHistory* history;
  double weight;
};
using HistorySum = std::vector<WeightedHistory>;

// One counted cycle, as the user sees it.
struct DamagingCycle {
  double start, end;  // sample numbers
  double count, range, mean, normal_stress, parameter, damage;
};

// Memory that one thread uses again from point to point.
class LifeWorkspace {
 public:
  LifeWorkspace();
  LifeWorkspace(LifeWorkspace&&) noexcept;
  LifeWorkspace& operator=(LifeWorkspace&&) noexcept;
  ~LifeWorkspace();

  struct Memory;
  std::unique_ptr<Memory> memory;
};

// Made once, which takes about a millisecond, and then shared by all threads.
class DamageModel {
 public:
  virtual ~DamageModel() = default;

  // If not, a history's `strain` may be null, and a SignalHistory has its stress in that place.
  [[nodiscard]] virtual bool needs_strain() const = 0;

  // Whether it counts the strain path by Wang and Brown. The half-cycles of a loop then depend on
  // the sample from which it is counted.
  [[nodiscard]] virtual bool counts_path() const { return false; }

  // No history within the bound does more damage than this, which may be infinite or NaN. A map
  // screens its nodes by it.
  [[nodiscard]] virtual double most_damage(const HistoryBound& /*bound*/) const;

  // As `assess`, for long and finite histories. Unless null, `cycles` gets those of each.
  virtual Assessment assess_signals(const HistorySum& sum, LifeWorkspace& workspace,
                                    Progress& progress,
                                    std::vector<std::vector<DamagingCycle>>* cycles) const;

  // The damage of one such history on a given plane, if the model has planes.
  virtual double signal_damage(const SignalHistory& history, const planes::Plane& plane,
                               LifeWorkspace& workspace, Progress& progress,
                               std::vector<DamagingCycle>* cycles) const;

  // The damage of one pass. The counted cycles are appended to `cycles`, unless that is null.
  // Once `progress` is called off, it returns early with no meaning.
  Assessment assess(const PointHistory& history, LifeWorkspace& workspace, Progress& progress,
                    std::vector<DamagingCycle>* cycles = nullptr) const;

 protected:
  [[nodiscard]] virtual bool ignores_mean_stress() const { return false; }

  // The mean normal stress at which the model has no fatigue strength left.
  [[nodiscard]] virtual double mean_stress_limit() const {
    return std::numeric_limits<double>::infinity();
  }

  // Whether the cycles of a history with this peak stress can show anything, and what they show.
  [[nodiscard]] bool inspects_cycles(double peak_stress) const;
  [[nodiscard]] Findings inspected(const PointHistory& history,
                                   const std::vector<DamagingCycle>& cycles,
                                   Findings findings) const;

  // Adds a further history to a sum. What is found in each counts by its damage.
  static void include(Assessment& sum, double damage, const Findings& findings);

 private:
  // As `assess`, for a history that is finite and has two steps or more.
  virtual Assessment count_damage(const PointHistory& history, LifeWorkspace& workspace,
                                  Progress& progress, std::vector<DamagingCycle>* cycles) const = 0;
};

}  // namespace backstress
