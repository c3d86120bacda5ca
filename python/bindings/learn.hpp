#pragma once

#include "arrays.hpp"

namespace smm::python {

/// What smm/_learn.py calls.
void bind_learn(py::module_& module);

}  // namespace smm::python
