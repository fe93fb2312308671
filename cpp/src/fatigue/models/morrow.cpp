// Morrow: the amplitude of the normal strain, with the mean normal stress taken from sigma_f in the
// elastic term of the curve.
#include <algorithm>

#include "fatigue/model_registry.hpp"
#include "fatigue/plane_model.hpp"

namespace backstress {
namespace {

class Morrow final : public PlaneModel {
 public:
  explicit Morrow(ModelConstants& constants)
      : PlaneModel(Counted::normal_strain, -1 / constants["b"]),
        curve(constants.life_equation()),
        strength(constants["sigma_f"]) {}

  [[nodiscard]] double parameter(const PlaneCycle& cycle) const override {
    return cycle.amplitude();
  }

  [[nodiscard]] double damage(const PlaneCycle& cycle) const override {
    const double left = 1 - cycle.mean_stress() / strength;
    return curve.damage(parameter(cycle), std::max(left, least_left));
  }

 private:
  static constexpr double least_left = 1e-3;

  [[nodiscard]] double mean_stress_limit() const override { return (1 - least_left) * strength; }

  LifeCurve curve;
  double strength;
};

const RegisteredModel registered("morrow", make_model<Morrow>);

}  // namespace
}  // namespace backstress
