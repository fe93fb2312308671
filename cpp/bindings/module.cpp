#include <pybind11/stl.h>

#include <string>
#include <vector>

#include "bindings.hpp"
#include "runtime/dispatch.hpp"

namespace backstress::bindings {
namespace {

std::vector<void (*)(py::module_&)>& parts() {
  static std::vector<void (*)(py::module_&)> all;
  return all;
}

std::vector<std::string> instruction_sets() {
  std::vector<std::string> names;
  for (const Isa isa : {Isa::avx512, Isa::avx2, Isa::portable}) {
    if (isa <= best_isa()) names.emplace_back(name(isa));
  }
  return names;
}

}  // namespace

Part::Part(void (*bind)(py::module_&)) noexcept { parts().push_back(bind); }

void check_signals(double /*fraction*/) {
  const py::gil_scoped_acquire gil;
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

Progress::Report reporter(const py::object& callback) {
  return [&callback](double fraction) {
    const py::gil_scoped_acquire gil;
    check_signals(fraction);
    if (!callback.is_none()) callback(fraction);
  };
}

}  // namespace backstress::bindings

PYBIND11_MODULE(_core, module) {
  module.def("instruction_sets", backstress::bindings::instruction_sets);
  for (const auto bind : backstress::bindings::parts()) bind(module);
}
