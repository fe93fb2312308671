// What the files of the module `_core` share.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <utility>
#include <vector>

#include "runtime/threads.hpp"

namespace backstress::bindings {

namespace py = pybind11;

// A contiguous array of doubles; anything else is converted.
using Array = py::array_t<double, py::array::c_style | py::array::forcecast>;
using Flags = py::array_t<bool, py::array::c_style | py::array::forcecast>;

// Each file adds its part to the module by defining one of these, in a namespace of its own: a
// wheel compiles all the files as one.
struct Part {
  explicit Part(void (*bind)(py::module_&)) noexcept;
};

// Honours Ctrl-C, and passes the fraction done to `callback` unless that is None.
// The result is for use without the GIL, while `callback` lives.
Progress::Report reporter(const py::object& callback);

// Only honours Ctrl-C.
void check_signals(double fraction);

// Hands a vector's memory over to NumPy.
template <class Value>
py::array_t<Value> adopt(std::vector<Value>& values) {
  auto* owned = new std::vector<Value>(std::move(values));
  const py::capsule owner(owned, [](void* held) { delete static_cast<std::vector<Value>*>(held); });
  return py::array_t<Value>(static_cast<py::ssize_t>(owned->size()), owned->data(), owner);
}

// Raises ValueError. The Python layer has checked the user's input, so this guards against our own.
inline void require(bool condition, const char* message) {
  if (!condition) throw py::value_error(message);
}

}  // namespace backstress::bindings
