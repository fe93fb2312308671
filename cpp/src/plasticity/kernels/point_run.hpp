// One point's way into its lane of a group, and back out to the caller's arrays.
#pragma once

#include <initializer_list>
#include <limits>

#include "material/stored_state.hpp"
#include "plasticity/kernels/outputs.hpp"
#include "plasticity/kernels/point_load.hpp"
#include "plasticity/load_subspace.hpp"

namespace backstress {
inline namespace BACKSTRESS_ISA {

class PointRun {
 public:
  std::size_t usable_steps;  // those before the first fault

  // Checks the load and the state of point `index` of `job`, and finds the subspace that holds
  // them. Returns false if the run was called off.
  bool survey(const History& job, std::size_t index, const Model& material, Progress& progress) {
    history = &job;
    point = index;
    model = &material;
    outcome = job.outcomes + point;
    *outcome = Outcome{};
    usable_steps = job.steps;
    stored_state = job.states + point * stored::size(model->backstress_count);
    bool is_strain[6];
    for (int k = 0; k < 6; ++k) is_strain[k] = job.channels[k].is_strain;
    control = Control(material, is_strain);
    load.open(job, point);

    read_state(material, stored_state, kept);
    include_state();
    aim_at_outside();
    for (std::size_t start = 0; start < usable_steps; start += block_steps) {
      const bool is_due = start % steps_between_polls == steps_before_first_poll;
      if (is_due && !progress.advance(0)) return false;
      load.read(start, steps_from(start));
      check_block(start);
      include_block();
    }
    load.drop_silent();
    outcome->dimensions = static_cast<std::int8_t>(compiled_dimensions(space.size));
    find_columns();
    return true;
  }

  [[nodiscard]] int dimensions() const { return outcome->dimensions; }

  // The usable steps in the block that begins at `start`.
  [[nodiscard]] int steps_from(std::size_t start) const {
    if (usable_steps <= start) return 0;
    return usable_steps - start < block_steps ? static_cast<int>(usable_steps - start)
                                              : block_steps;
  }

  // Ends the run before `step`.
  void fail(Fault fault, std::size_t step) {
    outcome->fault = fault;
    outcome->step = static_cast<std::int64_t>(step);
    usable_steps = step;
  }

  // Puts the starting state and the subspace into lane k.
  template <class Real>
  void enter(Group<Real>& group, int k) const {
    const auto put = [&](auto& target, const auto& vector) {
      constexpr int size = sizeof vector / sizeof(double);
      for (int j = 0; j < size; ++j) set_lane(target[j], k, vector[j]);
    };
    auto& state = group.state;
    put(group.frame.stiffness, space.stiffness);
    for (int j = 0; j < 5; ++j) put(group.frame.axes[j], space.axes[j]);
    put(group.last_trial, space.reduced(starting_trial()));
    put(state.plastic_strain, space.reduced(kept.plastic_strain));
    put(state.polarization, space.reduced(kept.polarization));
    put(state.moment, Symmetric<double, 5>::zero());  // the past may lie outside the subspace
    set_lane(state.p, k, kept.p);
    set_lane(state.f_np, k, kept.f_np);
    for (int i = 0; i < model->backstress_count; ++i) {
      state.set_backstress(i, k, space.reduced(kept.packs[i]));
    }
  }

  // Gives lane k the trial stresses of the block that begins at step `start`.
  template <class Real>
  void feed(Group<Real>& group, int k, std::size_t start) {
    const int count = steps_from(start);
    set_lane(group.end, k, count);
    if (count == 0) return;
    if (count == block_steps) announce(start, group.upcoming);
    load.read(start, count);
    if (history->time.data != nullptr || history->temperature.data != nullptr) {
      group.johnson_cook = &model->johnson_cook;
      group.is_timed = history->time.data != nullptr;
      read_condition(history->time, stored::time, start, count, group.time);
      read_condition(history->temperature, stored::temperature, start, count, group.temperature);
    }
    for (int j = 0; j < group.dimensions; ++j) {
      const PointLoad::Row trial = load.combined(trial_columns, j);
      for (int t = 0; t < count; ++t) set_lane(group.path[j][t], k, trial.at[t]);
    }
  }

  // Writes the outputs of that block, from the plastic strains that lane k has found.
  template <class Real>
  void collect(const Group<Real>& group, int k, std::size_t start) {
    const int count = static_cast<int>(lane(group.end, k));
    if (count < steps_from(start)) fail(Fault::cannot_follow, start + count);
    const std::size_t offset = point * history->steps + start;
    for (int j = 0; j < space.size; ++j) {
      for (int t = 0; t < count; ++t) plastic_rows[j][t] = lane(group.path[j][t], k);
    }
    const auto tensors = [&](double* output, const TensorWriter& writer) {
      if (output != nullptr) writer.write(output + 6 * offset, count);
    };
    tensors(history->stress, stress_writer);
    tensors(history->strain, strain_writer);
    tensors(history->plastic_strain, plastic_writer);
    const auto scalars = [&](double* output, const Real* values) {
      if (output == nullptr) return;
      for (int t = 0; t < count; ++t) output[offset + t] = lane(values[t], k);
    };
    scalars(history->p, group.p);
    scalars(history->f_np, group.f_np);
  }

  // Stores the final state of lane k, or marks the point as failed.
  template <class Real>
  void leave(const Group<Real>& group, int k) {
    outcome->substeps = group.substeps;
    if (outcome->fault != Fault::none) {
      mark_failed();
      return;
    }
    if (history->steps == 0) return;
    const auto take = [&](const auto& source) {
      constexpr int size = sizeof source / sizeof(Real);
      Vector<double, size> vector;
      for (int j = 0; j < size; ++j) vector[j] = lane(source[j], k);
      return space.expanded(vector);
    };
    const auto& state = group.state;
    kept.plastic_strain = take(state.plastic_strain);
    kept.polarization = take(state.polarization);
    kept.moment += take(state.moment);
    kept.p = lane(state.p, k);
    kept.f_np = lane(state.f_np, k);
    for (int i = 0; i < model->backstress_count; ++i) {
      kept.packs[i] = space.expanded(state.backstress(i, k));
    }
    write_state(*model, kept, stored_state);

    const std::size_t last = history->steps - 1;
    const Tensor last_load = load.at(static_cast<int>(last % block_steps));
    const Tensor plastic_strain = strain_tensor(kept.plastic_strain);
    write_vector(control.stress(last_load, plastic_strain), stored_state + stored::stress);
    write_vector(control.strain(last_load, plastic_strain), stored_state + stored::strain);
    stored_state[stored::time] = condition(history->time, stored::time, last);
    stored_state[stored::temperature] = condition(history->temperature, stored::temperature, last);
  }

 private:
  // What lies outside the subspace by less than this share of the yield radius is rounding.
  static constexpr double negligible = 1e-11;
  // Far beyond any real stress, yet small enough that its square and cube do not overflow.
  static constexpr double largest_stress = 1e100;
  // A poll for Ctrl-C reads the clock, which would show in the cost of a short history, so those
  // never poll. A long one does so every few milliseconds.
  static constexpr std::size_t steps_before_first_poll = std::size_t{1024} * block_steps;
  static constexpr std::size_t steps_between_polls = std::size_t{1} << 20;
  static_assert(steps_before_first_poll < steps_between_polls);

  // Lists what follows the whole block at `start`: its outputs, and the next block's load.
  template <class List>
  void announce(std::size_t start, List& upcoming) const {
    const std::size_t offset = point * history->steps + start;
    for (const double* output : {history->stress, history->strain, history->plastic_strain}) {
      if (output != nullptr) upcoming.add(output + 6 * offset, 6);
    }
    for (const double* output : {history->p, history->f_np}) {
      if (output != nullptr) upcoming.add(output + offset);
    }
    const std::size_t next = start + block_steps;
    if (steps_from(next) == block_steps) load.announce(next, upcoming);
  }

  // The time or the temperature at a step. One that is not given stays as it was stored.
  [[nodiscard]] double condition(const Channel& channel, int slot, std::size_t step) const {
    if (channel.data == nullptr) return stored_state[slot];
    return channel.data[static_cast<std::ptrdiff_t>(point) * channel.point_stride +
                        static_cast<std::ptrdiff_t>(step) * channel.step_stride];
  }

  void read_condition(const Channel& channel, int slot, std::size_t start, int count,
                      double* values) const {
    values[0] = start == 0 ? stored_state[slot] : condition(channel, slot, start - 1);
    for (int t = 0; t < count; ++t) values[t + 1] = condition(channel, slot, start + t);
  }

  [[nodiscard]] Deviator starting_trial() const {
    return control.trial(
        control.load_at(stored_state + stored::stress, stored_state + stored::strain));
  }

  void include_stress(const Deviator& stress) {
    space.include(control, stress, negligible * model->yield_radius);
  }

  void include_state() {
    for (int at = 0; at < stored::size(model->backstress_count); ++at) {
      if (!std::isfinite(stored_state[at])) {
        fail(Fault::bad_state, 0);
        return;
      }
    }
    include_stress(2.0 * shear_modulus(*model) * kept.plastic_strain);
    include_stress(starting_trial());
    for (int i = 0; i < model->backstress_count; ++i) {
      include_stress(kept.packs[i]);
    }
    const Symmetric<double, 5> polarization = kept.polarization;
    for (int j = 0; j < 5; ++j) {
      space.include(control, row<5>(polarization, j), negligible * norm(polarization));
    }
  }

  // Ends the usable steps at the first value that cannot be used.
  void check_block(std::size_t start) {
    for (int g = 0; g < load.given; ++g) {
      const bool is_strain = history->channels[load.component[g]].is_strain;
      const double limit = is_strain ? history->max_strain : largest_stress;
      const double top = largest(load.rows[g]);
      load.is_silent[g] = load.is_silent[g] && top == 0.0;
      if (top <= limit) {
        if (is_strain) outcome->largest_strain = max(outcome->largest_strain, top);
        continue;
      }
      int t = 0;
      while (abs(load.rows[g][t]) <= limit) ++t;
      const Fault excess = is_strain ? Fault::huge_strain : Fault::cannot_follow;
      fail(std::isfinite(load.rows[g][t]) ? excess : Fault::not_finite, start + t);
      load.read(start, t);
    }
  }

  // Points the trial columns at the part of the trial stress that lies outside the subspace.
  void aim_at_outside() {
    for (int g = 0; g < load.given; ++g) {
      trial_columns[g] = space.outside(control.trial(Tensor::unit(load.component[g])));
    }
  }

  // The step that lies farthest outside gives the next axis, since it has the least rounding.
  void include_block() {
    for (int j = 0; j < 5 && space.size < 5; ++j) {
      const PointLoad::Row outside = load.combined(trial_columns, j);
      const double top = largest(outside.at);
      if (top <= negligible * model->yield_radius) continue;
      int t = 0;
      while (abs(outside.at[t]) < top) ++t;
      const int before = space.size;
      include_stress(control.trial(load.at(t)));
      if (space.size == before) continue;
      aim_at_outside();
      j = -1;
    }
  }

  // The trial stress and each output are linear in the load and the plastic strain.
  void find_columns() {
    const Tensor none = Tensor::zero();
    for (int g = 0; g < load.given; ++g) {
      const Tensor unit = Tensor::unit(load.component[g]);
      trial_columns[g] = space.reduced(control.trial(unit));
      stress_writer.add(load.rows[g], control.stress(unit, none));
      strain_writer.add(load.rows[g], control.strain(unit, none));
    }
    for (int j = 0; j < space.size; ++j) {
      const Tensor unit = strain_tensor(space.axes[j]);
      stress_writer.add(plastic_rows[j], control.stress(none, unit));
      strain_writer.add(plastic_rows[j], control.strain(none, unit));
      plastic_writer.add(plastic_rows[j], unit);
    }
  }

  void mark_failed() {
    constexpr double nan = std::numeric_limits<double>::quiet_NaN();
    const auto fill = [&](double* output, std::size_t width) {
      if (output == nullptr) return;
      double* rows = output + point * history->steps * width;
      for (std::size_t i = usable_steps * width; i < history->steps * width; ++i) {
        rows[i] = nan;
      }
    };
    fill(history->stress, 6);
    fill(history->strain, 6);
    fill(history->plastic_strain, 6);
    fill(history->p, 1);
    fill(history->f_np, 1);
    for (int at = 0; at < stored::size(model->backstress_count); ++at) stored_state[at] = nan;
  }

  PointLoad load;
  const History* history;
  std::size_t point;
  const Model* model;
  Outcome* outcome;
  double* stored_state;
  State<double, 5> kept;  // unpacked from `stored_state`
  Control control;
  Subspace space;
  Deviator trial_columns[6];
  double plastic_rows[5][block_steps];
  TensorWriter stress_writer;
  TensorWriter strain_writer;
  TensorWriter plastic_writer;
};

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
