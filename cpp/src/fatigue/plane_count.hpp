// A rainflow count that also follows other signals, and gives their extremes in each cycle.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "fatigue/plane_model.hpp"

namespace backstress::planes {

// The counted signal, and the others at the same instant.
template <std::size_t Companions>
struct Sample {
  double value;
  std::array<double, Companions> companions;
};

template <std::size_t Companions>
struct Extent {
  std::array<double, Companions> low, high;

  void include(const Extent& other) {
    for (std::size_t k = 0; k < Companions; ++k) {
      low[k] = std::min(low[k], other.low[k]);
      high[k] = std::max(high[k], other.high[k]);
    }
  }
  void include(const std::array<double, Companions>& values) { include(Extent{values, values}); }
};

template <std::size_t Companions>
class CycleCounter {
 public:
  std::vector<Sample<Companions>> samples;

  // Where a count begins, and the level at which it does.
  struct Start {
    std::size_t index;
    double level;
  };

  // Call this once `samples` is filled. A period begins where it reaches its highest or its lowest
  // level. If it reaches one of them twice, the two counts can differ, so both starts are given.
  std::pair<Start, std::optional<Start>> starts(bool periodic) {
    double low = samples[0].value, high = low;
    for (const auto& sample : samples) {
      low = std::min(low, sample.value);
      high = std::max(high, sample.value);
    }
    tie = tie_share * std::max(high, -low);
    if (!periodic || high - low <= 2 * tie) return {{0, samples[0].value}, {}};
    Start peak{0, high}, valley{0, low};
    std::size_t arrivals = 0;
    double before = samples.back().value;
    for (std::size_t index = 0; index < samples.size(); ++index) {
      const double now = samples[index].value;
      if (now >= high - tie && before < high - tie) {
        peak.index = index;
        ++arrivals;
      }
      if (now <= low + tie && before > low + tie) {
        valley.index = index;
        ++arrivals;
      }
      before = now;
    }
    return {peak, arrivals > 2 ? std::optional(valley) : std::nullopt};
  }

  // Calls found(start, end, count, extent) for each cycle of `samples`, by ASTM E1049: the numbers
  // of its reversals, 1 or ½, and the companions' extremes. A whole cycle lasts from its first
  // reversal until the signal is back at that level.
  template <class Found>
  void count(bool periodic, const Start& start, const Found& found) {
    const std::size_t size = samples.size();
    std::size_t at = start.index;
    // Few of its pages are ever reached, so it is not cleared.
    if (room < size + 2) stack.reset(new Reversal[room = size + 2]);
    Reversal* bottom = stack.get();
    Reversal* top = bottom;
    *top = reversal(at);
    top->value = start.level;
    double direction = 0;
    std::size_t extreme = at;
    for (std::size_t left = periodic ? size : size - 1; left > 0; --left) {
      const Sample<Companions>& before = samples[at];
      at = at + 1 == size ? 0 : at + 1;
      const Sample<Companions>& now = samples[at];
      const double advance = (now.value - samples[extreme].value) * direction;
      if (advance < -tie) {
        *++top = reversal(extreme);
        top->extent.include(before.companions);
        close_equal_loops(top - 1, static_cast<std::size_t>(top - bottom), top->value);
        direction = -direction;
        extreme = at;
      } else if (advance > least_advance * tie) {
        extreme = at;
      } else if (direction == 0 && std::abs(now.value - top->value) > tie) {
        direction = now.value > top->value ? 1 : -1;
        extreme = at;
      }
      while (top > bottom && (now.value - top[-1].value) * direction >= -tie) {
        const Reversal& first = top[-1];
        if (top - 1 == bottom && !periodic) {
          found(first.index, top->index, 0.5, first.extent);
          ++bottom;
          break;
        }
        Extent<Companions> extent = first.extent;
        extent.include(top->extent);
        extent.include(between(before, now, first.value));
        found(first.index, top->index, 1.0, first.has_loop ? first.loop : extent);
        if (top - 1 == bottom) {
          *--top = reversal(at);
          top->value = start.level;
          direction = 0;
        } else {
          top -= 2;
          top->extent.include(extent);
          top->has_loop = false;
        }
      }
      top->extent.include(now.companions);
    }
    for (; bottom < top; ++bottom) found(bottom->index, bottom[1].index, 0.5, bottom->extent);
    if (direction != 0) found(top->index, extreme, 0.5, top->extent);
  }

 private:
  // Peaks that only rounding tells apart are equal, even that of single precision.
  static constexpr double tie_share = 5e-7;
  // On a plateau the first sample is the extreme, unless a later one passes it by this share of a
  // tie.
  static constexpr double least_advance = 1e-5;

  struct Reversal {
    double value;
    std::size_t index;
    Extent<Companions> extent;  // from here to the next reversal on the stack
    Extent<Companions> loop;    // as by `close_equal_loops`
    bool has_loop;
  };

  Reversal reversal(std::size_t index) const {
    const Sample<Companions>& sample = samples[index];
    return {sample.value, index, {sample.companions, sample.companions}, {}, false};
  }

  static std::array<double, Companions> between(const Sample<Companions>& before,
                                                const Sample<Companions>& now, double level) {
    const double share = std::min(1.0, (level - before.value) / (now.value - before.value));
    std::array<double, Companions> values = before.companions;
    for (std::size_t k = 0; k < Companions; ++k) {
      values[k] += std::max(0.0, share) * (now.companions[k] - values[k]);
    }
    return values;
  }

  std::unique_ptr<Reversal[]> stack;
  std::size_t room = 0;
  double tie = 0;
};

}  // namespace backstress::planes
