// The nodes of a map under load channels, as single-precision signals: screens those that cannot
// be critical, and gives the life of the others if the load is long or is a schedule.
#pragma once

#include <optional>

#include "maps/flowing_samples.hpp"
#include "maps/map.hpp"
#include "maps/schedule.hpp"

namespace backstress {

class SchedulePass;

// For one thread, whose memory it uses again from node to node.
class SignalSolver {
 public:
  // `settings.load` has prepared channels.
  SignalSolver(const MapJob& settings, Progress& watcher);

  // The damage bound that looks at no sample and ignores yielding. It ranks the nodes roughly.
  [[nodiscard]] double severity(std::size_t node) const;

  // The result of a node that stays elastic and is screened, or else nothing.
  std::optional<NodeResult> screened(std::size_t node);

  // The result of any node, which may be screened. Only a schedule has `details`.
  NodeResult solve(std::size_t node, NodeDetails* details = nullptr);

 private:
  class Counter;

  // Of a sum of histories.
  struct Bound {
    double damage = 0.0, stress = 0.0, von_mises = 0.0;
  };

  [[nodiscard]] Superposition superposition(std::size_t node, const Channels& load) const;
  void add(Bound& sum, const HistoryBound& bound, double weight) const;
  [[nodiscard]] Bound rough_bound(std::size_t node) const;
  [[nodiscard]] Bound close_bound(const HistorySum& sum) const;
  [[nodiscard]] bool stays_elastic(std::size_t node, double von_mises) const;
  [[nodiscard]] bool is_within_stresses(const Bound& bound) const;
  [[nodiscard]] bool passes(const Bound& bound) const;
  NodeResult solve_elastic(std::size_t node, NodeDetails* details);
  NodeResult solve_yielding(std::size_t node, bool screens, NodeDetails* details);
  ScheduleSum::Cycles cycles_on(const planes::Plane& plane, const HistorySum& sum);
  void share_out(std::size_t node, const ScheduleSum& schedule, const ScheduleSum::Cycles& cycles,
                 NodeDetails* details) const;
  [[nodiscard]] NodeResult for_whole_load(NodeResult result) const;

  const MapJob& job;
  const Channels& channels;          // of the whole load, or of a schedule's events joined once
  const std::vector<Event>* events;  // null if the load is no schedule
  Progress& progress;
  Moduli moduli;
  LifeWorkspace workspace;
  std::vector<SignalHistory> histories;  // elastic: under `channels`, and then under each event
  ScheduleSum elastic;
  HistorySum in_order;  // each event with its repeats, or the whole load once
  double peak = 0.0;    // von Mises, of `elastic`
  std::vector<FlowingSamples> flowing;
  SignalHistory corrected;
};

}  // namespace backstress
