#include "maps/schedule.hpp"

#include <algorithm>

namespace backstress {

EventCycle ScheduleSum::joined(DamagingCycle cycle) const {
  const auto within_event = [&](double& step) {
    const auto is_later = [&](const Piece& piece) {
      return static_cast<double>(piece.first_step) > step;
    };
    const Piece& piece = std::find_if(pieces.begin() + 1, pieces.end(), is_later)[-1];
    step = std::max(step - static_cast<double>(piece.first_step), 0.0);
    return piece.event;
  };
  const std::size_t start_event = within_event(cycle.start), end_event = within_event(cycle.end);
  return {cycle, start_event, end_event};
}

std::vector<double> ScheduleSum::damages(const Cycles& cycles, std::size_t count) const {
  std::vector<double> sums(count);
  place(cycles, [&](const EventCycle& placed) {
    sums[placed.start_event] += 0.5 * placed.cycle.damage;
    sums[placed.end_event] += 0.5 * placed.cycle.damage;
  });
  return sums;
}

}  // namespace backstress
