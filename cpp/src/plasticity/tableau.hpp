// The Runge-Kutta scheme: Kværnø's ESDIRK 3(2) (BIT Numerical Mathematics 44, 2004).
//
// It is L-stable and of third order. Its stage order of two keeps that order under the yield
// condition, which is a constraint of index two. Stages 3 and 4 both land on the end of the substep
// and on the yield surface, so their difference is the error estimate.
#pragma once

#include "runtime/config.hpp"

namespace backstress {
inline namespace BACKSTRESS_ISA {

namespace tableau {
inline constexpr double diagonal = 0.43586652150845899942;
inline constexpr double second_time = 2.0 * diagonal;

// The weights, each over the diagonal.
inline constexpr double a31 = (6.0 - 4.0 * diagonal - 1.0 / diagonal) / (4.0 * diagonal);
inline constexpr double a32 = (1.0 / diagonal - 2.0) / (4.0 * diagonal);
inline constexpr double a41 = (6.0 - 1.0 / diagonal) / (12.0 * diagonal);
inline constexpr double a42 = 1.0 / ((12.0 - 24.0 * diagonal) * diagonal * diagonal);
inline constexpr double a43 = (6.0 - 6.0 * diagonal - 1.0 / diagonal) / (6.0 * diagonal - 3.0);
}  // namespace tableau

// One variable on its way through a substep. Each stage solves value = base + Δp·slope(value).
template <class Value>
struct Staged {
  Value base;
  Value value;
  Value first;   // the first stage's increment
  Value second;  // the second stage's increment, and then the third stage's value

  // Sets the stage's base. `last` is the value of the stage before, or the first stage's increment.
  template <int Stage>
  BACKSTRESS_INLINE void rebase(const Value& start, const Value& last) {
    using namespace tableau;
    if constexpr (Stage == 2) {
      first = last;
      base = start + last;
    } else if constexpr (Stage == 3) {
      second = last - base;
      base = start + a31 * first + a32 * second;
    } else {
      base = start + a41 * first + a42 * second + a43 * (last - base);
      second = last;
    }
  }

  // Sets the stage's base and guesses its value. `flow` is the first stage's Δp.
  template <int Stage, class Real>
  BACKSTRESS_INLINE void begin(const Value& start, const Value& slope, const Real& flow) {
    using tableau::second_time;
    if constexpr (Stage == 2) {
      rebase<2>(start, flow * slope);
      value = base + first;
    } else {
      rebase<Stage>(start, value);
    }
    if constexpr (Stage == 3) {
      value = base + (1.0 - 1.0 / second_time) * first + (1.0 / second_time) * second;
    }
  }

  [[nodiscard]] BACKSTRESS_INLINE Value error() const { return value - second; }

  // How much the slope has changed over the substep, as an increment.
  [[nodiscard]] BACKSTRESS_INLINE Value bend() const { return value - base - first; }
};

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
