// The passes of a repeated load that were run, from the second on, and what they tell of the
// others.
#pragma once

#include <utility>
#include <vector>

#include "cycling/pass.hpp"

namespace backstress {

struct PassSample {
  double number, damage;
  double strain;  // built up by ratcheting
  Values start;
};

// All but `add` need a sample.
class PassSamples {
 public:
  void add(PassSample sample) { samples.push_back(std::move(sample)); }
  [[nodiscard]] const PassSample& latest() const { return samples.back(); }

  // The strain after so many passes. Each one beyond the latest adds `advance`.
  [[nodiscard]] double strain_at(double passes, double advance) const;

  // This damage, or the nearest to it that any sample does.
  [[nodiscard]] double nearest_damage(double damage) const;

  // The start of the latest pass that does the nearest damage: between two samples, or the nearer.
  [[nodiscard]] Values start_for(double damage, bool blends) const;

  // The share by which the damage may yet change within the `life`, even if passes are noisy.
  [[nodiscard]] double damage_to_come(double life) const;

 private:
  std::vector<PassSample> samples;
};

}  // namespace backstress
