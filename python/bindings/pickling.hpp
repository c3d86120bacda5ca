// pickle, and with it copy, for the classes that hold C++ values. Each class needs it: under
// protocols 0 and 1, pybind11 would abort the interpreter.
#pragma once

#include <pybind11/pybind11.h>

#include "guarded_solver.hpp"
#include "smm/basis.hpp"
#include "smm/model.hpp"
#include "smm/problem.hpp"

namespace smm::python {

void allow_pickling(pybind11::class_<Problem>& type);
void allow_pickling(pybind11::class_<Basis>& type);
/// As the bytes of its file, which carry their own version.
void allow_pickling(pybind11::class_<Model>& type);
/// With its problem, options and basis.
void allow_pickling(pybind11::class_<GuardedSolver>& type);

}  // namespace smm::python
