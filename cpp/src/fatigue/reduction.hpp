// One long history in a search for the critical plane: its reduced forms, and their damage on many
// planes at once.
#pragma once

#include <cstdint>
#include <vector>

#include "fatigue/history_axes.hpp"
#include "fatigue/history_reducer.hpp"
#include "fatigue/lane_count.hpp"
#include "fatigue/plane_search.hpp"

namespace backstress::planes {

// Memory that is used again from point to point.
struct ReductionMemory {
  SignalHistory coarse, fine, sample, spare;  // the reduced histories
  HistoryReducer reducer;
  std::vector<std::uint32_t> kept;
  std::vector<double> damages, by_range;
  std::vector<SignalWeights> weights;
};

// A history, and the distance between two of its strains below which a cycle is left out.
struct Gated {
  const SignalHistory* history;
  double gate;
  // Unless null, a sample of the cycles that are left out: those above a smaller gate, in the first
  // so many classes of range. Each stands for `weight` others.
  const SignalHistory* sample = nullptr;
  double sample_gate = 0, weight = 0;
  std::size_t classes = 0;

  // With so many steps, a sample can stand for the smaller cycles.
  [[nodiscard]] bool is_crowded() const { return history->steps() > 12'000; }
};

// Its damages include the weight of the history. Each form has the extremes of the whole.
class Reduction {
 public:
  Reduction(const PlaneModel& damage_model, const WeightedHistory& given, ReductionMemory& reused);

  // The largest cycles alone. They lie in `memory.coarse`.
  Gated largest();

  // Leaves out cycles that at the very worst do this damage; and their samples too, if asked. Call
  // it after `largest`.
  Gated fine(double damage, bool drops_samples);

  // Leaves out cycles that do this damage on one of the planes last counted `by_range`. It is
  // `fine` itself if that is no finer.
  Gated coarse(const Gated& fine, double damage);

  // The largest cycles of a crowded history, with a sample of the others.
  Gated sampled(const Gated& crowded, Scatter& scatter);

  // Adds the damage on each candidate's plane to its value.
  void add_damages(Candidates& candidates, const HistoryAxes& axes, const Gated& gated,
                   bool by_range);

 private:
  Gated reduced(const SignalHistory& history, std::size_t start, double gate,
                SignalHistory& result);
  void count(const Candidates& candidates, const HistoryAxes& axes, const Gated& gated,
             bool by_range);
  [[nodiscard]] double harmless_gate(double damage) const;
  [[nodiscard]] double affordable_gate(double damage) const;

  const PlaneModel& model;
  const SignalHistory& whole;
  double weight;
  ReductionMemory& memory;
  Farthest farthest;          // from the mean strain
  double diameter;            // no two strains are farther apart
  double range_per_distance;  // the most that the counted signal changes between two strains
};

}  // namespace backstress::planes
