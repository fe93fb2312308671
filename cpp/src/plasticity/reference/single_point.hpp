// One point's load, state and outputs, a step at a time, for the runs of formulations.hpp.
#pragma once

#include "plasticity/kernels/point_run.hpp"

namespace backstress {
inline namespace BACKSTRESS_ISA {

class SinglePoint {
 public:
  SinglePoint(const History& job, std::size_t index);

  // Checks the load and the state, and finds their subspace. False if the run was called off.
  bool survey(Progress& progress);

  [[nodiscard]] const Model& material() const { return *model; }
  [[nodiscard]] const auto& constants() const { return group.constants; }
  [[nodiscard]] const Frame<double, 5>& subspace() const { return group.frame; }
  [[nodiscard]] int dimensions() const { return run.dimensions(); }
  [[nodiscard]] std::size_t usable_steps() const { return run.usable_steps; }

  [[nodiscard]] Tensor starting_load() const {
    return control.load_at(record + stored::stress, record + stored::strain);
  }

  [[nodiscard]] Tensor load(std::size_t step) const {
    Tensor values;
    for (int k = 0; k < 6; ++k) values[k] = value(history.channels[k], step, 0.0);
    return values;
  }

  // The time and the temperature after `steps` steps.
  [[nodiscard]] double time(std::size_t steps) const {
    return condition(history.time, record[stored::time], steps);
  }
  [[nodiscard]] double temperature(std::size_t steps) const {
    return condition(history.temperature, record[stored::temperature], steps);
  }

  void write(std::size_t step, const Tensor& given, const Tensor& plastic_strain, double p,
             double f_np) const;

  void fail(std::size_t step) { run.fail(Fault::cannot_follow, step); }

  // Stores `kept` as the final state, or marks the point as failed.
  void finish(std::int64_t substeps);

  Control control;
  State<double, 5> kept;  // the record's state

 private:
  [[nodiscard]] double value(const Channel& channel, std::size_t step, double otherwise) const {
    if (channel.data == nullptr) return otherwise;
    return channel.data[static_cast<std::ptrdiff_t>(point) * channel.point_stride +
                        static_cast<std::ptrdiff_t>(step) * channel.step_stride];
  }

  [[nodiscard]] double condition(const Channel& channel, double start, std::size_t steps) const {
    return steps == 0 ? start : value(channel, steps - 1, start);
  }

  const History& history;
  std::size_t point;
  const Model* model;
  double* record;
  Group<double> group;
  PointRun run;
};

}  // namespace BACKSTRESS_ISA
}  // namespace backstress
