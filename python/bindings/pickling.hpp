// pickle, and with it copy, for the classes that hold C++ values.
#pragma once

#include <pybind11/pybind11.h>

#include "smm/basis.hpp"
#include "smm/model.hpp"
#include "smm/problem.hpp"

namespace smm::python {

void allow_pickling(pybind11::class_<Problem>& type);
void allow_pickling(pybind11::class_<Basis>& type);
/// As the bytes of its file, which carry their own version.
void allow_pickling(pybind11::class_<Model>& type);

/// Every other class needs this: under protocols 0 and 1, pybind11 would abort the interpreter.
void refuse_pickling(pybind11::handle type, const char* message);

}  // namespace smm::python
