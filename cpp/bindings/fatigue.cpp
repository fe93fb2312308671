#include <pybind11/stl.h>

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "bindings.hpp"
#include "fatigue/model_registry.hpp"
#include "fatigue/plane_model.hpp"

namespace backstress::bindings::for_fatigue {
namespace {

// The histories of a batch. `strain` is not read unless it is needed.
struct Histories {
  Histories(const Array& stress, const Array& strain, bool needs_strain, bool periodic) {
    require(stress.ndim() == 3 && stress.shape(2) == 6, "stress must be (points, steps, 6)");
    require(!needs_strain || (strain.ndim() == 3 &&
                              std::equal(stress.shape(), stress.shape() + 3, strain.shape())),
            "strain must have the shape of stress");
    points = stress.shape(0);
    first = {stress.data(), needs_strain ? strain.data() : nullptr,
             static_cast<std::size_t>(stress.shape(1)), periodic};
  }

  PointHistory operator[](std::size_t point) const {
    PointHistory history = first;
    history.stress += 6 * point * first.steps;
    if (history.strain != nullptr) history.strain += 6 * point * first.steps;
    return history;
  }

  std::size_t points;
  PointHistory first;
};

struct Found {
  double damage, normal[3], shear[3];
  bool case_b;
  double peak_stress, ignored_mean, clamped_share, load_exponent, hidden_range;
};

// A Found for each point, and if `with_cycles`, a table of each point's DamagingCycles. Unless it
// is empty, `known` is (points, 7): the normal and the shear of each critical plane, and its
// `case_b`.
py::tuple assess(const DamageModel& model, const Array& stress, const Array& strain, bool periodic,
                 const Flags& free_surface, Search search, bool with_cycles, const Array& known,
                 int threads, const py::object& callback) {
  Histories histories(stress, strain, model.needs_strain(), periodic);
  const bool* is_free = free_surface.data();
  const auto flags = static_cast<std::size_t>(free_surface.size());
  require(flags == 1 || flags == histories.points, "give one free_surface, or one for each point");
  require(known.size() == 0 || static_cast<std::size_t>(known.size()) == 7 * histories.points,
          "known must be (points, 7)");
  const double* planes = known.size() == 0 ? nullptr : known.data();
  histories.first.search = search;
  py::array_t<Found> table(static_cast<py::ssize_t>(histories.points));
  Found* rows = table.mutable_data();
  std::vector<std::vector<DamagingCycle>> cycles(with_cycles ? histories.points : 0);
  Progress progress(histories.points, reporter(callback));
  {
    const py::gil_scoped_release release;
    const std::size_t tasks = std::min(histories.points, std::size_t{64} * threads);
    progress.run(tasks, threads, [&](std::size_t task) {
      LifeWorkspace workspace;
      for (std::size_t point = task; point < histories.points; point += tasks) {
        PointHistory history = histories[point];
        history.free_surface = is_free[point % flags];
        Assessment given;
        if (planes != nullptr) {
          std::copy_n(planes + 7 * point, 3, given.plane.normal.data());
          std::copy_n(planes + 7 * point + 3, 3, given.plane.shear.data());
          given.case_b = planes[7 * point + 6] != 0;
          history.known = &given;
        }
        const Assessment found =
            model.assess(history, workspace, progress, with_cycles ? &cycles[point] : nullptr);
        rows[point].damage = found.damage;
        std::copy_n(found.plane.normal.data(), 3, rows[point].normal);
        std::copy_n(found.plane.shear.data(), 3, rows[point].shear);
        rows[point].case_b = found.case_b;
        rows[point].peak_stress = found.findings.peak_stress;
        rows[point].ignored_mean = found.findings.ignored_mean;
        rows[point].clamped_share = found.findings.clamped_share;
        rows[point].load_exponent = found.findings.load_exponent;
        rows[point].hidden_range = found.findings.hidden_range;
        if (!progress.advance(1)) return;
      }
    });
  }
  py::list tables;
  for (std::vector<DamagingCycle>& counted : cycles) tables.append(adopt(counted));
  return py::make_tuple(table, tables);
}

// The damage of one point on each of the planes, (n, 6): a normal and a direction of shear.
Array plane_damages(const DamageModel& any_model, const Array& stress, const Array& strain,
                    bool periodic, const Array& given) {
  const auto& model = dynamic_cast<const PlaneModel&>(any_model);
  const Histories histories(stress, strain, model.needs_strain(), periodic);
  require(histories.points == 1 && given.ndim() == 2 && given.shape(1) == 6,
          "give one point, and planes as (n, 6)");
  std::vector<planes::Plane> chosen;
  for (const double* row = given.data(); row != given.data() + given.size(); row += 6) {
    chosen.push_back({{row[0], row[1], row[2]}, {row[3], row[4], row[5]}});
  }
  Array damages(given.shape(0));
  double* values = damages.mutable_data();
  Progress progress(1, check_signals);
  {
    const py::gil_scoped_release release;
    LifeWorkspace workspace;
    progress.run(1, 1, [&](std::size_t) {
      model.plane_damages(histories[0], chosen.data(), chosen.size(), values, workspace, progress);
    });
  }
  return damages;
}

void bind(py::module_& core) {
  py::module_ module = core.def_submodule("fatigue");
  PYBIND11_NUMPY_DTYPE(Found, damage, normal, shear, case_b, peak_stress, ignored_mean,
                       clamped_share, load_exponent, hidden_range);
  PYBIND11_NUMPY_DTYPE(DamagingCycle, start, end, count, range, mean, normal_stress, parameter,
                       damage);
  py::enum_<Search>(module, "Search")
      .value("quick", Search::quick)
      .value("thorough", Search::thorough)
      .value("exhaustive", Search::exhaustive);
  const auto on_planes = [](const DamageModel& model) {
    return dynamic_cast<const PlaneModel*>(&model);
  };
  py::class_<DamageModel>(module, "DamageModel")
      .def(py::init([](const std::string& name, const std::map<std::string, double>& constants) {
        return damage_model(name, ModelConstants(constants));
      }))
      .def_property_readonly("needs_strain", &DamageModel::needs_strain)
      .def_property_readonly("has_plane",
                             [=](const DamageModel& model) { return on_planes(model) != nullptr; })
      .def_property_readonly("counts_shear", [=](const DamageModel& model) {
        return on_planes(model) != nullptr && on_planes(model)->counts_shear();
      });
  module.def("model_names", damage_model_names);
  module.def("assess", assess, py::arg("model"), py::arg("stress"), py::arg("strain"),
             py::kw_only(), py::arg("periodic") = true, py::arg("free_surface") = false,
             py::arg("search") = Search::thorough, py::arg("with_cycles") = false,
             py::arg("known") = py::tuple(), py::arg("threads") = 1,
             py::arg("progress") = py::none());
  module.def("plane_damages", plane_damages);
}

const Part part(bind);

}  // namespace
}  // namespace backstress::bindings::for_fatigue
