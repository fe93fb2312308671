#include "maps/map.hpp"

#include <algorithm>
#include <cstdint>

#include "bindings.hpp"
#include "maps/superposition.hpp"

namespace backstress::bindings::for_map {
namespace {

using Flags = py::array_t<bool, py::array::c_style | py::array::forcecast>;

// Null for an empty array.
const double* optional(const Array& array, std::size_t size, const char* message) {
  require(array.size() == 0 || static_cast<std::size_t>(array.size()) == size, message);
  return array.size() == 0 ? nullptr : array.data();
}

Channels prepare(const Array& values, bool periodic) {
  require(values.ndim() == 2 && values.size() > 0 && values.shape(0) <= INT32_MAX,
          "channels must be (steps, cases)");
  const py::gil_scoped_release release;
  return {values.data(), static_cast<std::size_t>(values.shape(0)),
          static_cast<std::size_t>(values.shape(1)), periodic};
}

// The arguments that the calls share. It keeps their arrays alive.
struct Chunk {
  Chunk(const Array& channels, bool periodic, const Array& stress, const Array& static_stress,
        const Array& normals, const Array& strain, const py::object& prepared)
      : arrays(py::make_tuple(channels, stress, static_stress, normals, strain, prepared)) {
    require(stress.ndim() == 3 && stress.size() > 0 && stress.shape(2) == 6,
            "stress must be (nodes, cases, 6)");
    nodes.count = stress.shape(0);
    load.cases = stress.shape(1);
    load.steps = channels.size() == 0 ? load.cases : channels.shape(0);
    load.channels = optional(channels, load.steps * load.cases, "channels must be (steps, cases)");
    load.periodic = periodic;
    if (!prepared.is_none()) load.prepared = &prepared.cast<const Channels&>();
    require(load.prepared == nullptr || load.prepared->means.size() == load.cases,
            "the prepared channels do not fit");
    nodes.stress = stress.data();
    nodes.static_stress = optional(static_stress, 6 * nodes.count, "static must be (nodes, 6)");
    nodes.normals = optional(normals, 3 * nodes.count, "normals must be (nodes, 3)");
    nodes.strain =
        optional(strain, 6 * nodes.count * load.steps, "strain must be (nodes, steps, 6)");
    require(nodes.static_stress != nullptr && nodes.normals != nullptr,
            "static and normals are needed");
  }

  py::tuple arrays;
  MapLoad load;
  MapNodes nodes;
};

py::array_t<NodeResult> life(const Notch& notch, const DamageModel& model, const Chunk& chunk,
                             const Array& sizes, const Array& responses, const Array& peaks,
                             const Flags& trusted, double screen_damage, double screen_stress,
                             bool exhaustive, int threads, const py::object& progress) {
  ResponseFamily family;
  family.count = sizes.size();
  const std::size_t rows = chunk.load.steps * (chunk.load.periodic ? 2 : 1);
  require(peaks.size() == sizes.size() && trusted.size() == sizes.size() &&
              static_cast<std::size_t>(responses.size()) == family.count * rows * 2 &&
              (family.count == 0 || chunk.load.cases == 1),
          "the family does not fit the load");
  family.sizes = sizes.data();
  family.responses = responses.data();
  family.peaks = peaks.data();
  family.trusted = trusted.data();
  py::array_t<NodeResult> results(static_cast<py::ssize_t>(chunk.nodes.count));
  NodeResult* first = results.mutable_data();
  const Progress::Report report = reporter(progress);
  {
    const py::gil_scoped_release release;
    map_life({notch,
              model,
              chunk.load,
              chunk.nodes,
              family,
              {screen_damage, screen_stress},
              exhaustive ? Search::exhaustive : Search::quick},
             first, threads, report);
  }
  return results;
}

Array severity(const Notch& notch, const DamageModel& model, const Chunk& chunk) {
  require(chunk.load.prepared != nullptr, "the channels must be prepared");
  const std::vector<double> values = severities({notch, model, chunk.load, chunk.nodes});
  return Array(static_cast<py::ssize_t>(values.size()), values.data());
}

py::tuple histories(const Notch& notch, const DamageModel& model, const Chunk& chunk, int threads) {
  const std::size_t count = chunk.nodes.count;
  const std::size_t steps = chunk.load.steps;
  py::dict outputs;
  const auto add = [&](const char* name, const std::vector<std::size_t>& shape) {
    Array array(shape);
    outputs[name] = array;
    return array.mutable_data();
  };
  History out;
  out.stress = add("stress", {count, steps, 6});
  out.strain = add("strain", {count, steps, 6});
  out.plastic_strain = add("plastic_strain", {count, steps, 6});
  out.p = add("p", {count, steps});
  out.f_np = add("f_np", {count, steps});
  out.states = add("state", {count, notch.state_size});
  py::array_t<Outcome> outcomes(static_cast<py::ssize_t>(count));
  out.outcomes = outcomes.mutable_data();
  const py::object silent = py::none();
  const Progress::Report report = reporter(silent);
  {
    const py::gil_scoped_release release;
    map_histories(notch, model, chunk.load, chunk.nodes, out, threads, report);
  }
  return py::make_tuple(outputs, outcomes);
}

void bind(py::module_& parent) {
  py::module_ module = parent.def_submodule("map");
  PYBIND11_NUMPY_DTYPE(NodeResult, damage, normal, peak_plastic_strain, ratchet_strain, peak_stress,
                       ignored_mean, clamped_share, load_exponent, hidden_range, f_np, moment, step,
                       fault, is_unsettled, is_screened);
  py::class_<Channels>(module, "Channels").def(py::init(&prepare));
  module.attr("LONG_STEPS") = long_steps(Search::quick);
  py::class_<Chunk>(module, "Chunk")
      .def(py::init<const Array&, bool, const Array&, const Array&, const Array&, const Array&,
                    const py::object&>(),
           py::kw_only(), py::arg("channels"), py::arg("periodic"), py::arg("stress"),
           py::arg("static"), py::arg("normals"), py::arg("strain"), py::arg("prepared"));
  module.def("life", life, py::arg("notch"), py::arg("model"), py::arg("chunk"), py::kw_only(),
             py::arg("sizes"), py::arg("responses"), py::arg("peaks"), py::arg("trusted"),
             py::arg("screen_damage"), py::arg("screen_stress"), py::arg("exhaustive"),
             py::arg("threads"), py::arg("progress"));
  module.def("severity", severity);
  module.def("histories", histories);
}

const Part part(bind);

}  // namespace
}  // namespace backstress::bindings::for_map
