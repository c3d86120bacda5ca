// Arrays in a GPU's memory, which come and go through DLPack.
#pragma once

#include <pybind11/pybind11.h>

#include "smm/batch.hpp"

namespace smm::python {

namespace py = pybind11;

bool is_on_gpu(py::handle object);

struct GpuTable {
  Table table;
  py::object owner;
};
/// Of an object that is on a GPU. Throws Error unless it is a table of floats or doubles.
GpuTable view_on_gpu(py::handle object, const char* name);

/// A DLPack capsule that keeps the vectors alive.
py::capsule to_dlpack(std::shared_ptr<Vectors> vectors);

}  // namespace smm::python
