#pragma once

#include <pybind11/pybind11.h>

namespace smm::python {

/// Last of all: a call of the module's functions or methods with a wrong keyword will name that.
/// pybind11 would list every signature, and every argument's value.
void explain_wrong_keywords(pybind11::module_& module);

}  // namespace smm::python
