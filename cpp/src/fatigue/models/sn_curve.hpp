// An S-N curve with a knee, and the rules that turn a cycle into a fully reversed one.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace backstress {

class SnCurve {
 public:
  // With an infinite `after_knee`, nothing below the knee does damage.
  SnCurve(double knee_amplitude, double knee_cycles, double before_knee, double after_knee)
      : knee(knee_amplitude), cycles(knee_cycles), slope(before_knee), second_slope(after_knee) {}

  // 1/N for a fully reversed cycle.
  [[nodiscard]] double damage(double amplitude) const {
    const double ratio = amplitude / knee;
    if (ratio >= 1) return power(ratio, slope) / cycles;
    if (has_limit()) return ratio >= 1 - at_knee ? 1 / cycles : 0;
    const double found = power(ratio, second_slope) / cycles;
    return found < least_damage ? 0 : found;
  }

  [[nodiscard]] bool has_limit() const { return std::isinf(second_slope); }
  [[nodiscard]] double steepest() const { return has_limit() ? slope : second_slope; }

  // The same above the knee, and below it a line on which even the least cycle does some damage.
  [[nodiscard]] SnCurve continued(double after_knee) const {
    SnCurve other{knee, cycles, slope, std::max(slope, after_knee)};
    other.least_damage = 0;
    return other;
  }

 private:
  // A cycle at the knee does damage, however its amplitude was rounded on the way.
  static constexpr double at_knee = 1e-6;

  // Slopes are mostly whole numbers, and squaring is several times as fast as std::pow.
  static double power(double base, double exponent) {
    auto bits = static_cast<unsigned>(exponent);
    if (bits != exponent) return std::pow(base, exponent);
    double product = 1;
    for (; bits != 0; bits >>= 1U) {
      if ((bits & 1U) != 0) product *= base;
      base *= base;
    }
    return product;
  }

  double knee, cycles, slope, second_slope;
  double least_damage = 2e-30;  // or rounding errors would have a life
};

class MeanStressRule {
 public:
  // In the order of MEAN_STRESS_RULES in Python.
  enum class Kind { none, goodman, gerber, morrow, walker, fkm };

  // `value` is the strength of Goodman, Gerber or Morrow, Walker's exponent, or FKM's M.
  MeanStressRule(Kind rule, double value) : kind(rule), constant(value) {}

  [[nodiscard]] double reversed(double amplitude, double mean) const {
    switch (kind) {
      case Kind::none:
        break;
      case Kind::goodman:
      case Kind::morrow:
        return amplitude / std::max(1 - mean / constant, least_left);
      case Kind::gerber:
        return amplitude / std::max(1 - mean * mean / (constant * constant), least_left);
      case Kind::walker: {
        const double peak = mean + amplitude;
        return peak > 0 ? peak * std::pow(amplitude / peak, constant) : 0;
      }
      case Kind::fkm:
        return by_fkm(amplitude, mean);
    }
    return amplitude;
  }

  // The most that a cycle of up to this amplitude gives, between −`compression` and `stress`. With
  // its peak held, a cycle only gets worse as it grows, so the largest one that touches it is
  // worst.
  [[nodiscard]] double worst(double amplitude, double compression, double stress) const {
    const double peak = kind == Kind::gerber ? std::max(stress, compression) : stress;
    if (peak >= limit()) return reversed(amplitude, peak);
    const double mean = peak - amplitude;
    return reversed(amplitude, kind == Kind::gerber ? std::max(mean, 0.0) : mean);
  }

  [[nodiscard]] bool ignores_mean() const { return kind == Kind::none; }

  // The mean stress that leaves no fatigue strength.
  [[nodiscard]] double limit() const {
    const bool ends = kind == Kind::goodman || kind == Kind::gerber || kind == Kind::morrow;
    return ends ? (1 - least_left) * constant : std::numeric_limits<double>::infinity();
  }

 private:
  static constexpr double least_left = 1e-3;

  // The four zones of the Haigh diagram: R > 1, R ≤ 0, R up to 0.5, and beyond.
  [[nodiscard]] double by_fkm(double amplitude, double mean) const {
    const double m = constant;
    if (mean <= amplitude) return amplitude + m * std::max(mean, -amplitude);
    return (1 + m) * (3 * amplitude + m * std::min(mean, 3 * amplitude)) / (3 + m);
  }

  Kind kind;
  double constant;
};

}  // namespace backstress
