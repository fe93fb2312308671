#include "cycling/cycles.hpp"

#include <pybind11/stl.h>

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "cycling/period.hpp"
#include "cycling/state_changes.hpp"
#include "cycling/steady_state.hpp"
#include "fatigue/load_lives.hpp"
#include "history_arrays.hpp"
#include "material/stored_state.hpp"

namespace backstress::bindings::for_cycles {
namespace {

using Counts = py::array_t<std::int64_t, py::array::c_style | py::array::forcecast>;

py::tuple repeat(const std::vector<Model>& models, const Array& period,
                 const std::array<bool, 6>& is_strain, std::int64_t count,
                 py::array_t<double, py::array::c_style> states,
                 const std::optional<Counts>& wanted, double tolerance, double jump_tolerance,
                 const py::object& progress) {
  require(!models.empty() && states.ndim() == 2 &&
              static_cast<std::size_t>(states.shape(0)) == models.size(),
          "states must have a row for each model");
  for (const Model& model : models) {
    require(states.shape(1) == stored::size(model.backstress_count) &&
                model.nonproportional_rule == models[0].nonproportional_rule,
            "the models and states must agree in their backstresses and rules");
  }
  require(period.ndim() == 2 && period.shape(0) == 6 && period.shape(1) >= 2 && count >= 1,
          "the period must be (6, samples), and run at least once");
  Cycles job;
  job.points = models.size();
  job.models = models.data();
  job.states = states.mutable_data();
  job.samples = period.shape(1);
  job.period = period.data();
  std::copy(is_strain.begin(), is_strain.end(), job.is_strain);
  job.count = count;
  job.tolerance = tolerance;
  job.jump_tolerance = jump_tolerance;
  if (wanted) {
    job.wanted = wanted->data();
    job.wanted_count = wanted->size();
  }

  const Progress::Report report = reporter(progress);
  CycleLog log;
  {
    const py::gil_scoped_release release;
    log = repeat_cycles(job, report);
  }
  return py::make_tuple(adopt(log.nodes), adopt(log.extremes), adopt(log.outcomes), log.integrated);
}

Array linear_bar(const Model& model, double peak, double valley, py::ssize_t count) {
  Array strains(count);
  cycle_linear_bar(model, peak, valley, count, strains.mutable_data());
  return strains;
}

py::tuple steady(HistoryArrays& arrays, const Array& centres, const Array& radii, double ductility,
                 double ductility_exponent, int threads) {
  const std::size_t points = arrays.history.points;
  require(static_cast<std::size_t>(radii.size()) == points && centres.size() == 6 * radii.size(),
          "centres must be (points, 6), and radii (points)");
  const SteadyJob job{arrays.history, centres.data(), radii.data(), ductility, ductility_exponent};
  py::array_t<SteadyNote> notes(static_cast<py::ssize_t>(points));
  SteadyNote* first = notes.mutable_data();
  {
    const py::gil_scoped_release release;
    steady_states(job, first, threads, check_signals);
  }
  return py::make_tuple(arrays.outcomes, notes);
}

py::tuple lives(const DamageModel& model, HistoryArrays& arrays, std::size_t opening,
                const Notch* notch, const Array& normals, bool free_surface, int threads,
                const py::object& progress) {
  require(opening < arrays.history.steps, "the opening must be a sample");
  const LoadLives job{arrays.history, opening, notch, arrays.normals(normals), free_surface};
  py::array_t<RepeatedLife> results(static_cast<py::ssize_t>(job.history.points));
  RepeatedLife* first = results.mutable_data();
  const Progress::Report report = reporter(progress);
  {
    const py::gil_scoped_release release;
    load_lives(model, job, first, threads, report);
  }
  return py::make_tuple(arrays.outcomes, results);
}

std::size_t period_of(const Array& rows) {
  require(rows.ndim() == 2, "rows must be (steps, width)");
  return shortest_period(rows.data(), rows.shape(0), rows.shape(1));
}

void bind(py::module_& module) {
  py::module_ cycles = module.def_submodule("cycles");
  cycles.def("repeat", repeat, py::arg("models"), py::arg("period"), py::arg("is_strain"),
             py::arg("count"), py::arg("states").noconvert(), py::arg("wanted"),
             py::arg("tolerance"), py::arg("jump_tolerance"), py::arg("progress"));
  py::class_<HistoryArrays>(cycles, "History")
      .def(
          py::init<std::vector<Model>, const HistoryArrays::Components&, const std::array<bool, 6>&,
                   std::size_t, HistoryArrays::Output, HistoryArrays::Outputs, double>(),
          py::kw_only(), py::arg("models"), py::arg("components"), py::arg("is_strain"),
          py::arg("steps"), py::arg("states").noconvert(), py::arg("outputs").noconvert(),
          py::arg("tolerance"))
      .def_readonly("outcomes", &HistoryArrays::outcomes);
  PYBIND11_NUMPY_DTYPE(SteadyNote, advance, ratchet_strain, stress_drift, f_np_change, flows);
  cycles.def("steady", steady, py::arg("history"), py::kw_only(), py::arg("centres"),
             py::arg("radii"), py::arg("ductility"), py::arg("ductility_exponent"),
             py::arg("threads"));
  PYBIND11_NUMPY_DTYPE(RepeatedLife, damage, counted_damage, peak_stress, peak_plastic_strain,
                       ratchet_strain, advance, failed_pass, step, fault, normal, shear, case_b,
                       is_unsettled);
  cycles.attr("STEPS_TO_SEARCH_ONCE") = steps_to_search_once;
  cycles.def("lives", lives, py::arg("model"), py::arg("history"), py::kw_only(),
             py::arg("opening"), py::arg("notch").none(), py::arg("normals"),
             py::arg("free_surface"), py::arg("threads"), py::arg("progress"));
  cycles.def("shortest_period", period_of);
  cycles.def("is_stable", is_stable);
  cycles.def("linear_bar", linear_bar);
}

const Part part(bind);

}  // namespace
}  // namespace backstress::bindings::for_cycles
