#include "maps/map.hpp"

#include <algorithm>
#include <cstdint>

#include "bindings.hpp"
#include "cycling/block.hpp"
#include "maps/superposition.hpp"

namespace backstress::bindings::for_map {
namespace {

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

struct Schedule {
  Channels joined;
  std::vector<Event> events;
};

// `values` has the events one after the other.
Schedule prepare_schedule(const Array& values, const Array& lengths, const Array& repeats) {
  require(values.ndim() == 2 && values.size() > 0 && values.shape(0) <= INT32_MAX / 2 &&
              lengths.size() == repeats.size() && lengths.size() > 0,
          "channels must be (steps, cases), with a length and the repeats of each event");
  const auto steps = static_cast<std::size_t>(values.shape(0)),
             cases = static_cast<std::size_t>(values.shape(1));
  const py::gil_scoped_release release;
  Schedule schedule{{values.data(), steps, cases, true, true}, {}};
  std::size_t first = 0;
  for (py::ssize_t event = 0; event < lengths.size(); ++event) {
    const double length = lengths.data()[event];
    require(
        length >= 2 && length <= static_cast<double>(steps - first) && repeats.data()[event] >= 1,
        "the events do not fit the channels");
    schedule.events.push_back(
        {{values.data() + first * cases, static_cast<std::size_t>(length), cases, true, true},
         repeats.data()[event]});
    first += static_cast<std::size_t>(length);
  }
  require(first == steps, "the events do not fit the channels");
  return schedule;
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
    if (py::isinstance<Schedule>(prepared)) {
      const auto& schedule = prepared.cast<const Schedule&>();
      load.prepared = &schedule.joined;
      load.events = &schedule.events;
    } else if (!prepared.is_none()) {
      load.prepared = &prepared.cast<const Channels&>();
    }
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

// The results, and the damage of each event at each node.
py::tuple life(const Notch& notch, const DamageModel& model, const Chunk& chunk, const Array& sizes,
               const Array& responses, const Array& peaks, const Flags& trusted,
               double screen_damage, double screen_stress, bool exhaustive, int threads,
               const py::object& progress) {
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
  Array damages({chunk.nodes.count, chunk.load.events == nullptr ? 0 : chunk.load.events->size()});
  double* event_damages = damages.mutable_data();
  std::fill_n(event_damages, damages.size(), 0.0);
  const Progress::Report report = reporter(progress);
  {
    const py::gil_scoped_release release;
    map_life({notch,
              model,
              chunk.load,
              chunk.nodes,
              family,
              {screen_damage, screen_stress},
              exhaustive ? Search::exhaustive : Search::quick,
              event_damages},
             first, threads, report);
  }
  return py::make_tuple(results, damages);
}

Array severity(const Notch& notch, const DamageModel& model, const Chunk& chunk) {
  require(chunk.load.prepared != nullptr, "the channels must be prepared");
  const std::vector<double> values = severities({notch, model, chunk.load, chunk.nodes});
  return Array(static_cast<py::ssize_t>(values.size()), values.data());
}

// Adds the arrays that it points to, to `outputs`.
History room_for(const Notch& notch, std::size_t count, std::size_t steps, py::dict& outputs) {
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
  out.models = &notch.material;
  out.steps = steps;
  return out;
}

py::tuple histories(const Notch& notch, const DamageModel& model, const Chunk& chunk, int threads) {
  const std::size_t count = chunk.nodes.count;
  py::dict outputs;
  History out = room_for(notch, count, chunk.load.steps, outputs);
  py::array_t<Outcome> outcomes(static_cast<py::ssize_t>(count));
  out.outcomes = outcomes.mutable_data();
  {
    const py::gil_scoped_release release;
    map_histories(notch, model, chunk.load, chunk.nodes, out, threads, check_signals);
  }
  return py::make_tuple(outputs, outcomes);
}

// For the first node: its cycles, their first and last events, the plane's normal and shear
// direction, its outputs if it yields, their dimensions, and its fault.
py::tuple details(const Notch& notch, const DamageModel& model, const Chunk& chunk,
                  bool exhaustive) {
  require(chunk.load.events != nullptr, "the load must be a schedule");
  std::size_t steps = 0;
  for (const Event& event : *chunk.load.events)
    steps += Block::ends(event.repeats) * event.channels.signals.steps();
  py::dict outputs;
  NodeDetails found;
  found.history = room_for(notch, 1, steps, outputs);
  Outcome outcome;
  NodeResult result;
  found.history.outcomes = &outcome;
  {
    const py::gil_scoped_release release;
    const Search search = exhaustive ? Search::exhaustive : Search::quick;
    result =
        map_details({notch, model, chunk.load, chunk.nodes, {}, {}, search}, found, check_signals);
  }
  py::array_t<DamagingCycle> cycles(static_cast<py::ssize_t>(found.cycles.size()));
  py::array_t<std::int64_t> events({found.cycles.size(), std::size_t{2}});
  for (std::size_t row = 0; row < found.cycles.size(); ++row) {
    const auto& [cycle, start_event, end_event] = found.cycles[row];
    cycles.mutable_data()[row] = cycle;
    events.mutable_data()[2 * row] = static_cast<std::int64_t>(start_event);
    events.mutable_data()[2 * row + 1] = static_cast<std::int64_t>(end_event);
  }
  if (!found.yields) outputs.clear();
  return py::make_tuple(cycles, events, Array(3, found.plane.normal.data()),
                        Array(3, found.plane.shear.data()), outputs, outcome.dimensions,
                        result.fault);
}

void bind(py::module_& parent) {
  py::module_ module = parent.def_submodule("map");
  PYBIND11_NUMPY_DTYPE(NodeResult, damage, normal, peak_plastic_strain, ratchet_strain, peak_stress,
                       ignored_mean, clamped_share, load_exponent, hidden_range, f_np, moment, step,
                       fault, is_unsettled, is_screened);
  py::class_<Channels>(module, "Channels").def(py::init(&prepare));
  py::class_<Schedule>(module, "Schedule").def(py::init(&prepare_schedule));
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
  module.def("details", details);
}

const Part part(bind);

}  // namespace
}  // namespace backstress::bindings::for_map
