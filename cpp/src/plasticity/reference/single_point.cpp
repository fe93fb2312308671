#include "plasticity/reference/single_point.hpp"

namespace backstress {

SinglePoint::SinglePoint(const History& job, std::size_t index)
    : history(job),
      point(index),
      model(job.models + (job.model_per_point ? index : 0)),
      record(job.states + index * stored::size(model->backstress_count)),
      group(&model) {
  bool is_strain[6];
  for (int k = 0; k < 6; ++k) is_strain[k] = job.channels[k].is_strain;
  control = Control(*model, is_strain);
  read_state(*model, record, kept);
}

bool SinglePoint::survey(Progress& progress) {
  if (!run.survey(history, point, *model, progress)) return false;
  for (int i = 0; i < group.constants.pack_count; ++i) group.state.packs[i] = {};
  run.enter(group, 0);
  return true;
}

void SinglePoint::write(std::size_t step, const Tensor& given, const Tensor& plastic_strain,
                        double p, double f_np) const {
  const std::size_t row = point * history.steps + step;
  const auto tensor = [&](double* output, const Tensor& values) {
    if (output != nullptr) write_vector(values, output + 6 * row);
  };
  tensor(history.stress, control.stress(given, plastic_strain));
  tensor(history.strain, control.strain(given, plastic_strain));
  tensor(history.plastic_strain, plastic_strain);
  if (history.p != nullptr) history.p[row] = p;
  if (history.f_np != nullptr) history.f_np[row] = f_np;
}

void SinglePoint::finish(std::int64_t substeps) {
  history.outcomes[point].substeps = group.substeps = substeps;
  if (history.outcomes[point].fault != Fault::none) {
    run.leave(group, 0);
  } else if (history.steps > 0) {
    const Tensor last = load(history.steps - 1);
    const Tensor plastic_strain = strain_tensor(kept.plastic_strain);
    write_state(*model, kept, record);
    write_vector(control.stress(last, plastic_strain), record + stored::stress);
    write_vector(control.strain(last, plastic_strain), record + stored::strain);
    record[stored::time] = time(history.steps);
    record[stored::temperature] = temperature(history.steps);
  }
}

}  // namespace backstress
