// Solver.solve_many: from Python's arrays to the library's tables, and back from its batch.
#pragma once

#include <optional>
#include <string>

#include "tables.hpp"
#include "unlocked.hpp"

namespace smm::python {

/// As Python gave them.
struct ManyArguments {
  TableArguments tables;
  py::handle keep;
  std::optional<int> threads;
  std::optional<double> time_limit;
  py::handle progress;
  pybind11::handle device;
};

py::object solve_many(Solver& solver, const ManyArguments& arguments, Unlocked& unlocked);
/// By the sides, and by the bounds.
py::tuple find_gradients(const Solver& solver, const std::vector<Basis>& bases, py::handle weights,
                         std::optional<int> threads, Unlocked& unlocked);

}  // namespace smm::python
