// The linear maps around a strain-driven step: from the caller's components into the axes of K,
// and from there back to the stress and its tangent.
#pragma once

#include "embedding/kernels/dual_shortcuts.hpp"
#include "embedding/update.hpp"
#include "material/stored_state.hpp"
#include "math/frame.hpp"
#include "plasticity/load_subspace.hpp"

namespace backstress {
inline namespace BACKSTRESS_ISA {

class UpdateSpace {
 public:
  Control control;
  Frame<Dual, 5> frame;

  UpdateSpace(const Model& model, const Components& given)
      : components(given),
        backstress_count(model.backstress_count),
        f_np_evolves(has_polarization(model)) {
    bool is_strain[6];
    for (bool& flag : is_strain) flag = given.others_are_held;
    for (int i = 0; i < given.count; ++i) is_strain[given.place[i]] = true;
    control = Control(model, is_strain);

    axes.size = 5;
    for (int j = 0; j < 5; ++j) {
      axes.axes[j] = control.axes[j];
      frame.axes[j] = control.axes[j].as<Dual>();
      frame.stiffness[j] = control.stiffness[j];
      relief[j] = control.stress(Tensor::zero(), strain_tensor(control.axes[j]));
    }
    is_turned = control.axes[0][0] != 1.0;
    Tensor unit_stresses[6];
    for (int k = 0; k < 6; ++k) {
      unit_stresses[k] = control.stress(Tensor::unit(k), Tensor::zero());
      unit_trials[k] = into_axes(stress_deviator(unit_stresses[k]));
    }
    for (int k = 0; k < given.count; ++k) {
      const auto put = [&](Columns& row, double value) {
        set_lane(row[k / width], k % width, value);
      };
      const Tensor& stress = unit_stresses[given.place[k]];
      const Deviator& trial = unit_trials[given.place[k]];
      for (int i = 0; i < given.count; ++i) put(elastic_rows[i], stress[given.place[i]]);
      for (int j = 0; j < 5; ++j) put(trial_rows[j], trial[j]);
    }
  }

  // All six prescribed values, from the caller's strain.
  [[nodiscard]] Tensor load(const double* strain) const {
    Tensor result = Tensor::zero();
    for (int k = 0; k < components.count; ++k) result[components.place[k]] = strain[k];
    return result;
  }

  [[nodiscard]] BACKSTRESS_INLINE Deviator trial(const Tensor& load) const {
    Deviator sum = Deviator::zero();
    for (int k = 0; k < 6; ++k) sum += load[k] * unit_trials[k];
    return sum;
  }

  void enter(const State<double, 5>& kept, State<Dual, 5>& state) const {
    state.plastic_strain = into_axes(kept.plastic_strain).as<Dual>();
    state.p = kept.p;
    state.f_np = kept.f_np;
    if (f_np_evolves) state.polarization = into_axes(kept.polarization).as<Dual>();
    state.moment = Symmetric<double, 5>::zero();
    for (int i = 0; i < backstress_count; ++i) state.packs[i] = into_axes(kept.packs[i]).as<Dual>();
  }

  void leave(const State<Dual, 5>& state, State<double, 5>& kept) const {
    kept.plastic_strain = out_of_axes(values_of(state.plastic_strain));
    kept.p = state.p.value();
    kept.f_np = state.f_np.value();
    if (f_np_evolves) kept.polarization = out_of_axes(values_of(state.polarization));
    kept.moment += out_of_axes(state.moment);
    for (int i = 0; i < backstress_count; ++i) {
      kept.packs[i] = out_of_axes(values_of(state.packs[i]));
    }
  }

  // The slopes of the plastic strain are those against the trial stress at the end of the step.
  void write_tangent(const Vector<Dual, 5>& plastic_strain, double* tangent) const {
    // The chain rule's two products each run along SIMD lanes: first of slopes, then of columns.
    const int count = components.count;
    Dual stress[6];
    for (int i = 0; i < count; ++i) {
      const int row = components.place[i];
      stress[i] = relief[0][row] * plastic_strain[0];
      for (int j = 1; j < 5; ++j) stress[i] += relief[j][row] * plastic_strain[j];
    }
    for (int i = 0; i < count; ++i) {
      Columns row = elastic_rows[i];
      for (int j = 0; j < 5; ++j) row += Batch(stress[i].slope(j)) * trial_rows[j];
      // With a fixed bound this is not made a call of memcpy, which would take longer.
      for (int k = 0; k < 6; ++k) {
        if (k < count) *tangent++ = lane(row[k / width], k % width);
      }
    }
  }

 private:
  // A number for each of the caller's components.
  static constexpr int width = lanes<Batch>;
  using Columns = Vector<Batch, (5 + width) / width>;

  template <class Part>
  [[nodiscard]] Part into_axes(const Part& part) const {
    return is_turned ? axes.reduced(part) : part;
  }

  template <class Part>
  [[nodiscard]] Part out_of_axes(const Part& part) const {
    return is_turned ? axes.expanded(part) : part;
  }

  Components components;
  int backstress_count;
  bool f_np_evolves;
  Subspace axes;
  bool is_turned;                // only under plane stress
  Columns elastic_rows[6] = {};  // Hooke's law
  Columns trial_rows[5] = {};    // the trial stress of each of the caller's unit strains
  Deviator unit_trials[6];       // and of all six unit loads
  Tensor relief[5];              // the stress of a unit plastic strain along each axis
};

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
