#include <algorithm>
#include <mutex>

#include "bindings.hpp"
#include "embedding/props.hpp"
#include "embedding/statev.hpp"
#include "embedding/update.hpp"
#include "material/stored_state.hpp"

namespace backstress::bindings::for_embedding {
namespace {

// Enough work for a thread's start and a kernel's set-up to vanish beside it.
constexpr std::size_t points_per_task = 256;

// The first point that fails is the one reported, whatever the number of threads.
UpdateOutcome update_all(const Update& job, std::size_t points, int threads) {
  const Isa isa = chosen_isa();
  UpdateOutcome first_fault{UpdateFault::none, points};
  std::mutex mutex;
  Progress progress(points, check_signals);
  progress.run((points + points_per_task - 1) / points_per_task, threads, [&](std::size_t task) {
    const std::size_t first = task * points_per_task;
    if (const std::lock_guard<std::mutex> lock(mutex); first > first_fault.point) return;
    const UpdateOutcome outcome =
        update(isa, job, first, std::min(first + points_per_task, points));
    if (outcome.fault == UpdateFault::none) return;
    const std::lock_guard<std::mutex> lock(mutex);
    if (outcome.point < first_fault.point) first_fault = outcome;
  });
  return first_fault;
}

py::tuple update_arrays(const Model& model, int mode, const Array& strain, const Array& states,
                        double tolerance, double max_strain, int threads) {
  require(mode >= 0 && mode < mode_count, "the mode is unknown");
  Update job;
  job.components = components_of_mode[mode];
  const py::ssize_t count = job.components.count;
  const py::ssize_t size = stored::size(model.backstress_count);
  require(strain.ndim() == 2 && strain.shape(1) == count, "strain must be (points, components)");
  const py::ssize_t points = strain.shape(0);
  require(states.size() == size || states.size() == points * size, "one state, or one per point");

  Array stress({points, count});
  Array tangent({points, count, count});
  Array new_states({points, size});
  job.model = &model;
  job.tolerance = tolerance;
  job.max_strain = max_strain;
  job.strain = strain.data();
  job.old_states = states.data();
  job.old_state_stride = states.size() == size ? 0 : size;
  job.new_states = new_states.mutable_data();
  job.stress = stress.mutable_data();
  job.tangent = tangent.mutable_data();

  UpdateOutcome outcome;
  {
    const py::gil_scoped_release release;
    outcome = update_all(job, points, threads);
  }
  return py::make_tuple(stress, tangent, new_states, static_cast<int>(outcome.fault),
                        outcome.point);
}

Array props_of(const Model& model, double tolerance) {
  Array values(props::count(model));
  props::write(model, tolerance, values.mutable_data());
  return values;
}

void bind(py::module_& core) {
  py::module_ module = core.def_submodule("embedding");
  module.def("update", update_arrays);
  module.def("props", props_of);
  module.def("statev_size", statev::size);
  module.attr("not_finite") = static_cast<int>(UpdateFault::not_finite);
  module.attr("huge_strain") = static_cast<int>(UpdateFault::huge_strain);
  module.attr("bad_state") = static_cast<int>(UpdateFault::bad_state);
}

const Part part(bind);

}  // namespace
}  // namespace backstress::bindings::for_embedding
