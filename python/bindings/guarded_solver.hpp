#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "arrays.hpp"
#include "core/support/progress_line.hpp"
#include "infer/solver_set_up.hpp"
#include "many.hpp"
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
/// For a repr.
std::string describe(const Problem& problem);

/// Python's smm.Solver. Beyond the library's, it refuses a second thread, stops at Ctrl-C, and
/// shows the progress of a long solve on a terminal.
class GuardedSolver {
 public:
  GuardedSolver(Problem problem, Snapshot snapshot);
  GuardedSolver(Solver solver, bool has_log);
  GuardedSolver(const GuardedSolver&) = delete;
  GuardedSolver& operator=(const GuardedSolver&) = delete;

  py::object solve(double time_limit, std::optional<std::int64_t> step_limit, py::handle start,
                   py::handle duals, const py::object& callback);
  py::object solve_many(const ManyArguments& arguments);
  py::tuple gradients(const std::vector<Basis>& bases, py::handle weights,
                      std::optional<int> threads);
  void update(const ProblemArrays& arrays, py::handle rows, py::handle columns);
  void add_rows(py::handle matrix, py::handle row_lower, py::handle row_upper);
  void add_columns(py::handle cost, py::handle matrix, py::handle lower, py::handle upper);
  void remove_rows(py::handle indices);
  void remove_columns(py::handle indices);
  py::object conflict(std::optional<double> time_limit);
  py::object ranging();
  Problem problem();
  /// It serves even while the solver is in use.
  std::string describe() const;
  Snapshot snapshot();
  std::unique_ptr<GuardedSolver> copy();

 private:
  bool poll();
  void set_start(py::handle start, py::handle duals);

  Unlocked unlocked_;
  std::optional<Solver> solver_;
  bool has_log_;
  bool shows_progress_ = false;
  std::optional<ProgressLine> line_;
  bool busy_ = false;  // Guarded by the GIL.
};

}  // namespace smm::python
