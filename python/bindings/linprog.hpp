#pragma once

#include "arrays.hpp"
#include "smm/solver.hpp"

namespace smm::python {

/// The arrays of scipy.optimize.linprog, in any form that it takes.
struct LinprogArrays {
  py::handle c;
  py::handle a_ub;
  py::handle b_ub;
  py::handle a_eq;
  py::handle b_eq;
  py::handle bounds;
  py::handle x0;
};

/// The numerical part of smm.linprog; smm/_core.pyi describes the tuple and the callback.
py::tuple linprog(const LinprogArrays& arrays, Options options, const py::object& callback);

}  // namespace smm::python
