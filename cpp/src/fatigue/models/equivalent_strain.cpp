// Damage by the equivalent strain range of each Wang-Brown half-cycle. It has no plane.
#include <algorithm>
#include <cstddef>

#include "fatigue/half_cycles.hpp"
#include "fatigue/model_registry.hpp"
#include "fatigue/principal_stress.hpp"
#include "paths/enclosures.hpp"

namespace backstress {
namespace {

// The range of the loop that a half-cycle makes with its image through its mean.
double enclosed_range(const StrainHalfCycles& counted, std::size_t row, RangeMethod method) {
  constexpr int dimensions = StrainHalfCycles::dimensions;
  std::vector<double> loop;
  counted.walk(row, [&](double position, bool /*starts_piece*/) {
    const Deviator strain = counted.strain(position);
    for (int k = 0; k < dimensions; ++k) loop.push_back(strain[k]);
  });
  const std::size_t half = loop.size();
  for (std::size_t k = 0; k < half; ++k) {
    loop.push_back(2 * counted.found.mean[dimensions * row + k % dimensions] - loop[k]);
  }
  return equivalent_range(loop.data(), loop.size() / dimensions, dimensions, method, true).range;
}

class EquivalentStrain final : public DamageModel {
 public:
  explicit EquivalentStrain(ModelConstants& constants)
      : curve(constants.life_equation()),
        young(constants["young"]),
        poisson(constants["poisson"]),
        method(static_cast<RangeMethod>(constants["method"])) {}

  [[nodiscard]] bool needs_strain() const override { return true; }
  [[nodiscard]] bool counts_path() const override { return true; }

 private:
  [[nodiscard]] bool ignores_mean_stress() const override { return true; }

  // A cycle's `range` is that of the deviatoric strain over 1 + the effective Poisson ratio, and
  // its `mean` the size of the mean on the same scale. `normal_stress` is the hydrostatic stress,
  // which has no effect.
  Assessment count_damage(const PointHistory& history, LifeWorkspace& /*workspace*/,
                          Progress& progress, std::vector<DamagingCycle>* cycles) const override {
    const StrainHalfCycles counted(history, progress);
    const HalfCycles& found = counted.found;
    Assessment sum;
    for (std::size_t row = 0; row < counted.size() && progress.advance(0); ++row) {
      const double plastic = counted.plastic_share(row, young, poisson);
      const double scale = 1 / (1 + effective_poisson(poisson, plastic));
      const double range =
          method == RangeMethod::moi ? found.moi_range[row] : enclosed_range(counted, row, method);
      const double amplitude = 0.5 * scale * range, damage = 0.5 * curve.damage(amplitude);
      sum.damage += damage;
      if (cycles == nullptr) continue;
      DamagingCycle& cycle = cycles->emplace_back(counted.cycle(row, scale, range));
      const Tensor first = counted.stress(found.start[row]), last = counted.stress(found.end[row]);
      cycle.normal_stress = std::max(trace_of(first), trace_of(last)) / 3;
      cycle.parameter = amplitude;
      cycle.damage = damage;
    }
    return sum;
  }

  LifeCurve curve;  // of the axial strain amplitude
  double young, poisson;
  RangeMethod method;
};

const RegisteredModel registered("equivalent-strain", make_model<EquivalentStrain>);

}  // namespace
}  // namespace backstress
