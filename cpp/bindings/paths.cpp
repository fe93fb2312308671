#include "paths/paths.hpp"

#include "bindings.hpp"
#include "paths/enclosures.hpp"
#include "paths/factors.hpp"

namespace backstress::bindings::for_paths {
namespace {

Paths paths_of(const Array& points) {
  require(points.ndim() == 3 && points.shape(1) > 0 && points.shape(2) > 0,
          "points must be (paths, samples, dimensions)");
  return {points.data(), static_cast<std::size_t>(points.shape(0)),
          static_cast<std::size_t>(points.shape(1)), static_cast<int>(points.shape(2))};
}

py::tuple ranges_of(const Array& points, int method, bool closed, int threads) {
  const Paths paths = paths_of(points);
  require(paths.dimensions <= enclosure::max_dimensions, "a path has at most five dimensions");
  require(method >= 0 && method < range_method_count, "there is no such method");
  const py::ssize_t count = points.shape(0);
  const py::ssize_t d = points.shape(2);
  Array ranges(count);
  Array means({count, d});
  Array axes({count, d, d});
  {
    const py::gil_scoped_release release;
    equivalent_ranges(paths, method, closed, ranges.mutable_data(), means.mutable_data(),
                      axes.mutable_data(), threads, check_signals);
  }
  return py::make_tuple(ranges, means, axes);
}

Array factors_of(const Array& points, int method, bool closed, int threads) {
  const Paths paths = paths_of(points);
  require(paths.dimensions == enclosure::max_dimensions, "a deviator has five components");
  require(method >= 0 && method < factor_method_count, "there is no such method");
  Array values(points.shape(0));
  {
    const py::gil_scoped_release release;
    nonproportionalities(paths, method, closed, values.mutable_data(), threads, check_signals);
  }
  return values;
}

Array moi_factors_of(const Array& moments) {
  require(moments.ndim() == 3 && moments.shape(1) == 5 && moments.shape(2) == 5,
          "moments must be (points, 5, 5)");
  Array factors(moments.shape(0));
  for (py::ssize_t k = 0; k < moments.shape(0); ++k) {
    factors.mutable_at(k) = moi_factor_of(moments.data(k));
  }
  return factors;
}

py::array_t<bool> coaxial_pairs_of(const Array& pairs) {
  require(pairs.ndim() == 3 && pairs.shape(1) == 2 && pairs.shape(2) == 5,
          "pairs must be (points, 2, 5)");
  py::array_t<bool> coaxial(pairs.shape(0));
  for (py::ssize_t k = 0; k < pairs.shape(0); ++k) {
    coaxial.mutable_at(k) = are_coaxial(pairs.data(k, 0), pairs.data(k, 1));
  }
  return coaxial;
}

void bind(py::module_& module) {
  py::module_ paths = module.def_submodule("paths");
  paths.def("equivalent_ranges", ranges_of);
  paths.def("factors", factors_of);
  paths.def("moi_factors", moi_factors_of);
  paths.def("coaxial_pairs", coaxial_pairs_of);
}

const Part part(bind);

}  // namespace
}  // namespace backstress::bindings::for_paths
