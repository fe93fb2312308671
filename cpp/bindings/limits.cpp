#include "fatigue/limits.hpp"

#include "bindings.hpp"

namespace backstress::bindings::for_limits {
namespace {

using Results = py::array_t<LimitFound>;

template <class AtPoint>
Results for_each_point(py::ssize_t count, int threads, const py::object& callback,
                       const AtPoint& at_point) {
  Results results(count);
  LimitFound* found = results.mutable_data();
  const auto points = static_cast<std::size_t>(count);
  Progress progress(points, reporter(callback));
  {
    const py::gil_scoped_release release;
    progress.run(points, threads, [&](std::size_t point) {
      found[point] = at_point(point, progress);
      progress.advance(1);
    });
  }
  return results;
}

Results of_histories(const Array& stress, LimitMeasure measure, double weight, int threads) {
  require(stress.ndim() == 3 && stress.shape(1) > 0 && stress.shape(2) == 6,
          "stress must be (points, steps, 6)");
  const auto steps = static_cast<std::size_t>(stress.shape(1));
  const double* values = stress.data();
  const auto at_point = [&](std::size_t point, Progress& progress) {
    return limit_of(values + 6 * steps * point, steps, {measure, weight}, progress);
  };
  return for_each_point(stress.shape(0), threads, py::none(), at_point);
}

Results of_nodes(const Array& samples, const Array& units, const Array& static_stress,
                 LimitMeasure measure, double weight, int threads, const py::object& callback) {
  require(samples.ndim() == 2 && samples.shape(0) > 0, "samples must be (steps, cases)");
  require(units.ndim() == 3 && units.shape(1) == samples.shape(1) && units.shape(2) == 6,
          "units must be (nodes, cases, 6)");
  require(static_stress.size() == 6 * units.shape(0), "static must be (nodes, 6)");
  const LoadSamples load{samples.data(), static_cast<std::size_t>(samples.shape(0)),
                         static_cast<std::size_t>(samples.shape(1))};
  const double* varying = units.data();
  const double* constant = static_stress.data();
  const auto at_node = [&](std::size_t node, Progress& progress) {
    return limit_of(load, varying + 6 * load.cases * node, constant + 6 * node, {measure, weight},
                    progress);
  };
  return for_each_point(units.shape(0), threads, callback, at_node);
}

void bind(py::module_& core) {
  py::module_ module = core.def_submodule("limits");
  PYBIND11_NUMPY_DTYPE(LimitFound, stress, peak_stress, relative_mean);
  py::enum_<LimitMeasure>(module, "Measure")
      .value("worst_plane", LimitMeasure::worst_plane)
      .value("shear_plane", LimitMeasure::shear_plane)
      .value("mean_hydrostatic", LimitMeasure::mean_hydrostatic)
      .value("peak_hydrostatic", LimitMeasure::peak_hydrostatic)
      .value("dang_van", LimitMeasure::dang_van)
      .value("prism", LimitMeasure::prism);
  module.attr("FOUND") = py::dtype::of<LimitFound>();
  module.def("of_histories", of_histories);
  module.def("of_nodes", of_nodes);
}

const Part part(bind);

}  // namespace
}  // namespace backstress::bindings::for_limits
