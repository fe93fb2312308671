// The notch correction: elastic pseudo-stresses in, elastoplastic stresses and strains out.
//
// In the deviatoric space the material obeys s = pseudo + excess − spring·e_pl, where the excess
// comes from the structural yield surfaces. That is strain control with the spring for 2G, so the
// batch path integrates it, whatever the rule. docs/methods/notches.md has the method.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <vector>

#include "notches/held_stress.hpp"
#include "notches/structural_surfaces.hpp"
#include "plasticity/history.hpp"

namespace backstress {

struct Notch {
  Model material;
  std::size_t state_size = 0;  // of the material's stored state
  double spring = 0.0;         // the stiffness that couples the material to the structure
  double tolerance = default_tolerance;
  NotchCurve curve;

  // The structure hardens with the material: its surfaces grow by the factor `growth`.
  NotchCurve unhardened_curve;  // gives `curve` when it grows as it does on first loading
  double isotropic_gain = 0.0;
  double isotropic_rate = 0.0;
  double nonproportional_gain = 0.0;

  // The factor on the surfaces, at an accumulated plastic strain p and a hardening variable F.
  [[nodiscard]] double growth(double p, double f_np) const;

  // Whether a proportional load gets the response in tension, turned in the deviatoric space.
  [[nodiscard]] bool is_isotropic() const;

  // The material with the spring for its elasticity, which is what the kernels integrate.
  [[nodiscard]] Model sprung_material() const;

  // A saved state has, for each stage, a stored state of the sprung material and the centres of the
  // structural surfaces. The stage that gives the results is first. It ends with the last
  // pseudo-stress deviator. Zeros are virgin.
  [[nodiscard]] std::size_t stage_count() const;
  [[nodiscard]] std::size_t stage_size() const;
  [[nodiscard]] std::size_t saved_size() const { return stage_count() * stage_size() + 5; }
};

// Hooke's law: the elastic strain of a stress.
class Compliance {
 public:
  explicit Compliance(const Model& material)
      : direct((1.0 + material.poisson) / material.young),
        lateral(material.poisson / material.young) {}

  [[nodiscard]] Tensor strain(const Tensor& stress) const {
    const double shrinkage = lateral * (stress[0] + stress[1] + stress[2]);
    return {{direct * stress[0] - shrinkage, direct * stress[1] - shrinkage,
             direct * stress[2] - shrinkage, 2.0 * direct * stress[3], 2.0 * direct * stress[4],
             2.0 * direct * stress[5]}};
  }

 private:
  double direct;
  double lateral;
};

// One point's arrays for a stretch of its history. Each output may be null.
struct NotchPoint {
  const double* pseudo_stress = nullptr;  // (steps, 6)
  HeldStress held{};
  double* stress = nullptr;          // (steps, 6)
  double* strain = nullptr;          // (steps, 6)
  double* plastic_strain = nullptr;  // (steps, 6)
  double* p = nullptr;               // (steps)
  double* f_np = nullptr;            // (steps)
};

// Points that go through the kernels together. None affects another's result.
class NotchGroup {
 public:
  // They start virgin, unless they are restored before the first step.
  NotchGroup(const Notch& settings, std::size_t count);
  NotchGroup(const NotchGroup&) = delete;
  NotchGroup& operator=(const NotchGroup&) = delete;
  ~NotchGroup();

  double tolerance;  // the integrator's, which starts as the notch's

  // Goes on by `steps` samples of `points`, which has an entry for each point of the group.
  // Returns false if the run was called off. Counts no progress.
  bool advance(const NotchPoint* points, std::size_t steps, Progress& progress);

  // The step counts from the group's start, and `largest_strain` is the peak equivalent plastic
  // strain. A pseudo-stress beyond the end of the notch curve is a `huge_strain`.
  [[nodiscard]] const Outcome& outcome(std::size_t point) const { return outcomes[point]; }

  // Writes the material's stored state after the last sample, (notch.state_size).
  void write_state(std::size_t point, double* state) const;

  // All that a point goes on from, (notch.saved_size()). That of a failed point is NaN.
  void save(std::size_t point, double* saved) const;
  void restore(std::size_t point, const double* saved);

 private:
  class Stage;

  void advance_window(const NotchPoint* points, std::size_t start, std::size_t steps);
  void collect(const Stage& stage, std::size_t lane, const NotchPoint& point, std::size_t start,
               std::size_t steps);

  const Notch& notch;
  Model sprung;
  std::size_t steps_done = 0;
  std::vector<Outcome> outcomes;
  std::vector<std::array<Tensor, 2>> last_tensors;  // stress and strain
  // The first stage's structure does not harden. It predicts the growth for the second, which
  // exists only once there is any.
  std::unique_ptr<Stage> predictor;
  std::unique_ptr<Stage> corrector;
};

}  // namespace backstress
