// What a history shows about the assumptions of the damage models. These are measures only: the
// limits on them, and the words, are in Python.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "fatigue/damage_model.hpp"

namespace backstress {

// The largest von Mises or principal stress in `stress`, (steps, 6).
double peak_stress(const double* stress, std::size_t steps);

// The von Mises distance between the two stresses that lie farthest apart, over the largest range
// that a model has counted. It is 1 in tension, and √3 for a normal stress in torsion. If it has
// counted none, the largest range of a normal stress between those two is taken.
double hidden_range(const PointHistory& history, std::optional<double> counted_range);

// The traction on the plane whose normal is z, as a share of the whole of `stress`, (steps, 6):
// the larger of that share in the peaks and in the ranges.
double surface_traction(const double* stress, std::size_t steps);

// The mean of the sum of the normal stresses, over the von Mises amplitude. Both are taken between
// the ends of each of the history's `cycles`, and weighted by its damage.
double relative_mean(const PointHistory& history, const std::vector<DamagingCycle>& cycles);

// The share of the damage that is done by those `cycles` whose mean stress reaches `limit` on some
// plane. That need not be the critical one, which turns away to where the limit is just met.
double share_past_mean(const PointHistory& history, const std::vector<DamagingCycle>& cycles,
                       double limit);

// How stresses and strains vary together, over the samples that lie far from their mean. Sizes
// are von Mises values, and an amplitude is the largest distance from the mean; for the
// stress, from the middle of its ranges.
struct Agreement {
  // The change of volume that Hooke's law does not give, over the size of the strain.
  double volume_misfit = 0;
  // The strain along the stress, over the elastic strain. Flow only raises it above 1.
  double compliance = 1;
  double largest_stress = 0, stress_amplitude = 0, strain_amplitude = 0, plastic_amplitude = 0;
};

// `stress` and `strain` are (steps, 6), with engineering shear strains.
Agreement agreement(const double* stress, const double* strain, std::size_t steps, double young,
                    double poisson);

}  // namespace backstress
