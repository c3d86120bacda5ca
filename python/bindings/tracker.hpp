#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "arrays.hpp"
#include "smm/solver.hpp"
#include "unlocked.hpp"

namespace smm::python {

/// New data for a problem, as Python gave it. None leaves a part as it is.
struct ProblemArrays {
  py::handle cost;
  py::handle matrix;
  py::handle row_lower;
  py::handle row_upper;
  py::handle lower;
  py::handle upper;
};

/// Here None is no bound.
Problem to_problem(const ProblemArrays& arrays);

/// Python's smm.Solver. Beyond the library's, it takes a matrix with a new pattern, refuses a
/// second thread, and stops at Ctrl-C.
class Tracker {
 public:
  Tracker(Problem problem, Options options);
  Tracker(const Tracker&) = delete;
  Tracker& operator=(const Tracker&) = delete;

  py::object solve(double time_limit, std::optional<std::int64_t> step_limit, py::handle start,
                   const py::object& callback);
  void update(const ProblemArrays& arrays);

 private:
  bool set_start(py::handle start);
  void rebuild(Matrix matrix, const Update& update);

  Unlocked unlocked_;
  Options options_;
  std::optional<Solver> solver_;
  const Result* last_ = nullptr;   // Of this solver, once it has solved.
  std::optional<Result> carried_;  // Of the solver before a rebuild, until this one has solved.
  bool busy_ = false;              // Guarded by the GIL.
};

}  // namespace smm::python
