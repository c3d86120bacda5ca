#pragma once

#include <pybind11/pybind11.h>

#include "smm/basis.hpp"

namespace smm::python {

/// From two vectors of -1, 0 and 1, of any real type. Throws Error.
Basis to_basis(pybind11::handle columns, pybind11::handle rows);

/// smm.Basis holds the C++ value, so that a solve makes no arrays that nobody reads.
void bind_basis(pybind11::module_& module);

}  // namespace smm::python
