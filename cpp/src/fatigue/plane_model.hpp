// The base of the critical-plane models. Such a model says what is counted on a plane and what one
// cycle costs; the count and the search for the plane are the same for all.
#pragma once

#include <cstddef>
#include <vector>

#include "fatigue/damage_model.hpp"
#include "runtime/config.hpp"

namespace backstress {

// The signal that is rainflow-counted on each plane.
enum class Counted {
  normal_strain,
  shear_strain,                     // engineering, along one direction on the plane
  shear_strain_with_normal_strain,  // the same, and each cycle gets its `normal_strain_range`
  normal_stress,                    // needs no strains
};

// What happens on a plane during one cycle.
struct PlaneCycle {
  double range;                      // of the counted signal
  double least_stress, most_stress;  // normal to the plane
  double normal_strain_range;        // only with Counted::shear_strain_with_normal_strain

  [[nodiscard]] double amplitude() const { return 0.5 * range; }
  [[nodiscard]] double mean_stress() const { return 0.5 * (least_stress + most_stress); }
};

// Loops that shrink by no more than the integrator's error would all stay open until some larger
// load, and take its normal stress. So where the reversal at `level` makes three such loops in a
// row, each keeps the `extent` that it has, as its `loop`. The `depth` reversals up to `top` are
// open.
template <class Reversal>
BACKSTRESS_INLINE void close_equal_loops(Reversal* top, std::size_t depth, double level) {
  constexpr std::size_t reversals = 5;
  constexpr double share = 2e-3;
  if (depth < reversals) return;
  const auto repeats = [&](const Reversal* first, double later) {
    const double miss = later - first->value, most = share * (first[1].value - first->value);
    return miss * miss <= most * most;
  };
  Reversal* const earliest = top + 1 - reversals;
  if (!repeats(top - 1, level)) return;
  for (const Reversal* first = earliest; first + 1 < top; ++first) {
    if (!repeats(first, first[2].value)) return;
  }
  for (Reversal* first = earliest; first < top; ++first) {
    first->loop = first->extent;
    first->loop.include(first[1].extent);
    first->has_loop = true;
  }
}

class PlaneModel : public DamageModel {
 public:
  // Damage grows at most about as the power `load_exponent` of the load. That tells the search how
  // sharp a summit can be.
  PlaneModel(Counted signal, double load_exponent) : counted(signal), exponent(load_exponent) {}

  // The damage parameter, which is reported with each cycle.
  [[nodiscard]] virtual double parameter(const PlaneCycle& cycle) const = 0;

  // 1/N for a whole cycle.
  [[nodiscard]] virtual double damage(const PlaneCycle& cycle) const = 0;

  // The most that a cycle of up to these ranges does, with normal stresses from −`compression` to
  // `stress`. Screening rests on it. A model must override it if its damage can fall as a field of
  // the cycle rises.
  [[nodiscard]] virtual double worst_damage(double range, double /*compression*/, double stress,
                                            double strain_range) const {
    return damage({range, stress, stress, strain_range});
  }

  // Where damage jumps from nothing at a knee, a search has no slope to follow. Such a model gives
  // a smooth one that counts the same signal, and the critical plane of that is tried too.
  [[nodiscard]] virtual const PlaneModel* guide() const { return nullptr; }

  [[nodiscard]] bool needs_strain() const final { return counted != Counted::normal_stress; }

  [[nodiscard]] bool counts_shear() const {
    return counted == Counted::shear_strain || counted == Counted::shear_strain_with_normal_strain;
  }

  // Miner's sum on each of `count` given planes, written to `damages`, (count).
  void plane_damages(const PointHistory& history, const planes::Plane* given, std::size_t count,
                     double* damages, LifeWorkspace& workspace, Progress& progress) const;

  [[nodiscard]] double most_damage(const HistoryBound& bound) const final;
  Assessment assess_signals(const HistorySum& sum, LifeWorkspace& workspace, Progress& progress,
                            std::vector<std::vector<DamagingCycle>>* cycles) const final;
  double signal_damage(const SignalHistory& history, const planes::Plane& plane,
                       LifeWorkspace& workspace, Progress& progress,
                       std::vector<DamagingCycle>* cycles) const final;

  const Counted counted;
  const double exponent;

 private:
  Assessment count_damage(const PointHistory& history, LifeWorkspace& workspace, Progress& progress,
                          std::vector<DamagingCycle>* cycles) const final;
};

}  // namespace backstress
