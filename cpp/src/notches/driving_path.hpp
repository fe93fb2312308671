// The stress that drives one point's material, as a polygon that follows its curved path.
#pragma once

#include <algorithm>
#include <vector>

#include "notches/structural_surfaces.hpp"

namespace backstress {

class DrivingPath {
 public:
  DrivingPath(const NotchCurve& curve, double tolerance)
      : surfaces(curve),
        least_scale(curve.surfaces.front().radius),
        allowed_sag(std::max(3.0 * tolerance, 1e-7)) {}

  std::vector<Deviator> corners;

  // Adds the corners of one step, and returns the excess at its end.
  Deviator extend(const Deviator& pseudo_stress, double growth) {
    // After a jump, the material starts a trace beside the path. Going back would make it flow.
    if (norm_squared(pseudo_stress - to.pseudo_stress) < square(no_step * least_scale)) {
      corners.push_back(corners.back());
      return to.growth * surfaces.excess();
    }
    from = to;
    to = {pseudo_stress, growth};
    const Deviator start = end;
    const Deviator target = (1.0 / growth) * pseudo_stress;
    const Deviator before = surfaces.excess();
    const Deviator after = surfaces.excess_at(target);
    end = pseudo_stress + growth * after;
    if (norm_squared(after - before) > 0.0) bisect(0.0, start, 1.0, end);
    corners.push_back(end);
    surfaces.move_to(target);
    return growth * after;
  }

  [[nodiscard]] const Deviator& pseudo_stress() const { return to.pseudo_stress; }

  void face(const Deviator& biaxial) {
    surfaces.face(biaxial);
    end = to.pseudo_stress + to.growth * surfaces.excess();
  }

  void save(double* centres) const { surfaces.save(centres); }

  // `driving` is the stress that the material was left at.
  void restore(const double* centres, const Deviator& pseudo_stress, double growth,
               const Deviator& driving) {
    to = {pseudo_stress, growth};
    surfaces.restore(centres, (1.0 / growth) * pseudo_stress);
    end = pseudo_stress + growth * surfaces.excess();
    corners.assign(1, driving);
  }

 private:
  // A step shorter than this share of the yield radius is rounding, as in sin 2π.
  static constexpr double no_step = 1e-9;

  struct Sample {
    Deviator pseudo_stress = Deviator::zero();
    double growth = 1.0;
  };

  // NOLINTNEXTLINE(misc-no-recursion): at most 14 deep
  void bisect(double early, const Deviator& first, double late, const Deviator& last) {
    const double t = 0.5 * (early + late);
    const Deviator load = (1.0 - t) * surfaces.load() + (t / to.growth) * to.pseudo_stress;
    const Deviator middle = (1.0 - t) * from.pseudo_stress + t * to.pseudo_stress +
                            ((1.0 - t) * from.growth + t * to.growth) * surfaces.excess_at(load);
    const Deviator chord = last - first;
    Deviator sag = middle - first;
    sag = sag - (dot(sag, chord) / (norm_squared(chord) + 1e-200)) * chord;
    const double scale = std::max(least_scale, norm(middle));
    if (norm(sag) <= allowed_sag * scale || late - early < 1e-4) return;
    bisect(early, first, t, middle);
    corners.push_back(middle);
    bisect(t, middle, late, last);
  }

  StructuralSurfaces surfaces;
  double least_scale;
  double allowed_sag;
  Sample from;
  Sample to;
  Deviator end = Deviator::zero();
};

}  // namespace backstress
