// A schedule of events, each of which is repeated so many times before the next begins.
//
// One more repeat of an event adds just the cycles that the event has as a periodic load. So the
// damage of a schedule is that of the events joined once, which has the cycles that span them, plus
// that of each event alone for its other repeats.
#pragma once

#include <vector>

#include "maps/superposition.hpp"

namespace backstress {

struct Event {
  Channels channels;
  double repeats;  // 1 or more
};

// A cycle of a schedule. Its `start` and `end` count within their events, and its `count` and
// `damage` are for all repeats.
struct EventCycle {
  DamagingCycle cycle;
  std::size_t start_event, end_event;
};

// The histories whose damages add up to that of a schedule, and where their samples belong.
struct ScheduleSum {
  using Cycles = std::vector<std::vector<DamagingCycle>>;  // of each history
  struct Piece {
    std::size_t event, first_step;
  };

  HistorySum sum;                   // the joined events first
  std::vector<Piece> pieces;        // of that first history, in order
  std::vector<std::size_t> events;  // of each of the others

  // Calls `take(EventCycle)` for each of the `cycles`.
  template <class Take>
  void place(const Cycles& cycles, const Take& take) const {
    for (DamagingCycle cycle : cycles[0]) {
      const std::size_t start_event = within_event(cycle.start),
                        end_event = within_event(cycle.end);
      take({cycle, start_event, end_event});
    }
    for (std::size_t part = 1; part < cycles.size(); ++part) {
      for (DamagingCycle cycle : cycles[part]) {
        cycle.count *= sum[part].weight;
        cycle.damage *= sum[part].weight;
        take({cycle, events[part - 1], events[part - 1]});
      }
    }
  }

  // The damage of each of `count` events. A cycle that spans two gives half of its damage to each.
  [[nodiscard]] std::vector<double> damages(const Cycles& cycles, std::size_t count) const;

  // For each of `count` events, the sample from which Wang and Brown's count of the whole schedule
  // would take its repeats. The joined history is periodic.
  [[nodiscard]] std::vector<std::optional<std::size_t>> entries(std::size_t count,
                                                                Progress& progress) const;

 private:
  // Makes a step of the joined history count within its event, and returns that event.
  std::size_t within_event(double& step) const;
};

}  // namespace backstress
