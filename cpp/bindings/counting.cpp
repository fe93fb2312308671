#include "counting/counting.hpp"

#include <cstdint>

#include "bindings.hpp"

namespace backstress::bindings::for_counting {
namespace {

using Indices = py::array_t<std::int64_t>;

py::tuple count_channel(const Array& values, bool periodic) {
  const py::ssize_t size = values.size();
  Array range(size), mean(size), count(size);
  Indices start(size), end(size);
  const CycleColumns columns{range.mutable_data(), mean.mutable_data(), count.mutable_data(),
                             start.mutable_data(), end.mutable_data()};
  std::size_t found = 0;
  {
    const py::gil_scoped_release release;
    found = rainflow(values.data(), size, periodic, columns);
  }
  for (py::array* column : std::initializer_list<py::array*>{&range, &mean, &count, &start, &end}) {
    column->resize({found}, false);
  }
  return py::make_tuple(range, mean, count, start, end);
}

py::tuple count_path(const Array& points, bool periodic) {
  require(points.ndim() == 2 && points.shape(1) >= 2 && points.shape(1) <= 5,
          "points must be (n, 2) to (n, 5)");
  Progress progress(1, check_signals);
  HalfCycles found;
  {
    const py::gil_scoped_release release;
    progress.run(1, 1, [&](std::size_t) {
      found = wang_brown(points.data(), points.shape(0), points.shape(1), periodic, progress);
    });
  }
  return py::make_tuple(adopt(found.moi_range), adopt(found.chord), adopt(found.mean),
                        adopt(found.start), adopt(found.end), adopt(found.pieces),
                        adopt(found.first_pieces));
}

Indices filter_path(const Array& points, double gate) {
  require(points.ndim() == 2, "points must be (n, d)");
  Indices kept(points.shape(0));
  std::int64_t* numbers = kept.mutable_data();
  std::size_t count = 0;
  {
    const py::gil_scoped_release release;
    count = racetrack(points.data(), points.shape(0), points.shape(1), gate, numbers);
  }
  kept.resize({count}, false);
  return kept;
}

void bind(py::module_& core) {
  py::module_ module = core.def_submodule("counting");
  module.def("rainflow", count_channel);
  module.def("wang_brown", count_path);
  module.def("racetrack", filter_path);
}

const Part part(bind);

}  // namespace
}  // namespace backstress::bindings::for_counting
