// A whole schedule at a node that yields, as one pass for the engine that repeats a load. The state
// goes from each event to the next.
#pragma once

#include <deque>

#include "cycling/block.hpp"
#include "maps/flowing_samples.hpp"
#include "maps/schedule.hpp"
#include "notches/notch_pass.hpp"

namespace backstress {

// It has one lane. Its rows are the flowing samples of the first and the last repeat of each event,
// and the step of a fault counts in the events joined once.
class SchedulePass final : public Pass {
 public:
  // `samples` has an entry for each event. All arguments must outlive the pass. `counts_path` is as
  // in DamageModel.
  SchedulePass(const Notch& notch, const std::vector<Event>& schedule,
               std::vector<FlowingSamples>& samples, bool counts_path, Progress& watcher);

  [[nodiscard]] std::size_t steps() const override;
  [[nodiscard]] const Model& material(std::size_t lane) const override {
    return passes[0].material(lane);
  }
  [[nodiscard]] bool is_smooth() const override { return !has_skipped; }
  void run(const Lanes& lanes, States& states, const PassRun& how) override;
  [[nodiscard]] PassOutputs outputs(std::size_t lane) const override;
  [[nodiscard]] Metric metric(std::size_t lane, const Values& state) const override {
    return passes[0].metric(lane, state);
  }
  void admit(std::size_t lane, Values& state) const override { passes[0].admit(lane, state); }

  // The whole histories of the latest run, or of the first, which begins unloaded. They last until
  // the next call.
  const ScheduleSum& filled_in(bool is_first);

  // Where Miner's sum of the first run reaches 1, as the share of the latest run's damage that is
  // done by then. `count` gives the cycles of a sum.
  double share_of_first_run(const std::function<ScheduleSum::Cycles(const HistorySum&)>& count);

  bool was_given_up = false;  // as a Block was, in any run

 private:
  const std::vector<Event>& events;
  std::vector<FlowingSamples>& flowing;
  bool has_entries;
  Progress& progress;
  std::vector<NotchPass> passes;
  std::vector<Block> first, latest;
  KeptRows rows;
  Outcome outcome;
  bool has_skipped = false;  // as a Block has, in any run
  std::deque<SignalHistory> histories;
  ScheduleSum filled;
  std::vector<std::optional<std::size_t>> entries;  // of the latest run that was filled in
};

}  // namespace backstress
