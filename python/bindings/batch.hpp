#pragma once

#include <pybind11/pybind11.h>

#include <span>

#include "smm/solver.hpp"

namespace smm::python {

/// Solves the problems on options.threads threads, without the GIL. Stops at Ctrl-C, and
/// at the first problem that is refused.
pybind11::list solve_batch(std::span<const Problem* const> problems, Options options);

}  // namespace smm::python
