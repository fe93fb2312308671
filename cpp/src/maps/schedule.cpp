#include "maps/schedule.hpp"

#include <algorithm>
#include <cmath>

#include "fatigue/half_cycles.hpp"

namespace backstress {

std::size_t ScheduleSum::within_event(double& step) const {
  const auto is_later = [&](const Piece& piece) {
    return static_cast<double>(piece.first_step) > step;
  };
  const Piece& piece = std::find_if(pieces.begin() + 1, pieces.end(), is_later)[-1];
  step = std::max(step - static_cast<double>(piece.first_step), 0.0);
  return piece.event;
}

std::vector<double> ScheduleSum::damages(const Cycles& cycles, std::size_t count) const {
  std::vector<double> sums(count);
  place(cycles, [&](const EventCycle& placed) {
    sums[placed.start_event] += 0.5 * placed.cycle.damage;
    sums[placed.end_event] += 0.5 * placed.cycle.damage;
  });
  return sums;
}

// The outermost half-cycle that runs through an event reaches its farthest point there in the first
// repeat. Each return to that point then closes a loop.
std::vector<std::optional<std::size_t>> ScheduleSum::entries(std::size_t count,
                                                             Progress& progress) const {
  std::vector<double> tensors;
  const PointHistory history = sum[0].history->expanded(tensors);
  const StrainHalfCycles counted(history, progress);
  std::vector<std::optional<std::size_t>> found(count);
  const auto enter = [&](std::size_t event, const Deviator& from, bool is_farthest) {
    const auto is_later = [&](const Piece& piece) { return piece.event > event; };
    const auto next = std::find_if(pieces.begin(), pieces.end(), is_later);
    const std::size_t first = next[-1].first_step,
                      end = next == pieces.end() ? history.steps : next->first_step;
    double best = -HUGE_VAL;
    for (std::size_t step = first; step < end; ++step) {
      const double distance = norm_squared(counted.strain(static_cast<double>(step)) - from);
      if (const double merit = is_farthest ? distance : -distance; merit > best) {
        best = merit;
        found[event] = step - first;
      }
    }
  };
  for (std::size_t row = 0; row < counted.size(); ++row) {
    counted.walk(row, [&](double position, bool starts_piece) {
      // The whole count begins in some event, whose loops then begin at that point too.
      const bool begins = row == 0 && position == counted.found.start[0];
      if ((starts_piece && !begins) || position != std::floor(position)) return;
      double step = std::fmod(position, static_cast<double>(history.steps));
      if (const std::size_t event = within_event(step); !found[event])
        enter(event, counted.strain(counted.found.start[row]), !begins);
    });
    if (std::find(found.begin(), found.end(), std::nullopt) == found.end()) break;
  }
  return found;
}

}  // namespace backstress
