#include "guarded_solver.hpp"

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

#include "core/lp/density.hpp"
#include "core/lp/validation.hpp"
#include "infer/option_names.hpp"
#include "smm/error.hpp"

namespace smm::python {
namespace {

class BusyGuard {
 public:
  explicit BusyGuard(bool& busy) : busy_(busy) {
    if (busy) throw std::runtime_error("this Solver is in use, by another thread or its callback");
    busy = true;
  }
  BusyGuard(const BusyGuard&) = delete;
  BusyGuard& operator=(const BusyGuard&) = delete;
  ~BusyGuard() { busy_ = false; }

 private:
  bool& busy_;
};

// The coefficients of `matrix` in the places that `pattern` stores, if they all have one.
std::optional<std::vector<double>> in_pattern(const Matrix& matrix, const Matrix& pattern) {
  std::vector<double> values(pattern.values().size(), 0.0);
  double* out = values.data();
  for (int i = 0; i < matrix.rows(); ++i) {
    const Matrix::Row row = matrix.row(i);
    const Matrix::Row places = pattern.row(i);
    std::size_t place = 0;
    for (std::size_t k = 0; k < row.values.size(); ++k) {
      if (row.values[k] == 0.0) continue;
      while (place < places.values.size() && places.column(place) < row.column(k)) ++place;
      if (place == places.values.size() || places.column(place) != row.column(k)) return {};
      out[place] = row.values[k];
    }
    out += places.values.size();
  }
  return values;
}

std::vector<double> new_bounds(py::handle object, const char* name, int size, double absent) {
  return object.is_none() ? std::vector<double>() : to_bounds(object, name, size, absent);
}

// A vector stands for one row or one column.
py::object as_table(py::handle object, int rows, int columns) {
  if (!py::isinstance<py::array>(object)) {
    const bool is_sparse = py::hasattr(object, "tocoo");
    if (is_sparse && py::len(object.attr("shape")) == 1)
      return object.attr("tocoo")().attr("reshape")(py::make_tuple(rows, columns));
    if (is_sparse || !py::isinstance<py::sequence>(object))
      return py::reinterpret_borrow<py::object>(object);
  }
  Array array = to_array(object, "A");
  if (array.ndim() != 1 || array.size() == 0) return array;
  return array.reshape({rows, columns});
}

// Each edit sets the solver up anew, which reads all that is stored. Callers give a mostly empty
// column as an array all the same, and in Python nothing depends on how the matrix is stored.
void refit_storage(Solver& solver) {
  constexpr double kSmallArea = 2000.0;
  constexpr double kSparseShare = 0.15;
  constexpr double kDenseShare = 0.6;
  const Matrix& matrix = solver.problem().matrix;
  const double area = 1.0 * matrix.rows() * matrix.columns();
  if (area < kSmallArea) return;
  const double share = estimate_nonzeros(matrix) / area;
  if (matrix.is_dense() ? share > kSparseShare : share < kDenseShare) return;
  std::vector<Matrix::Entry> entries;
  append_entries(matrix, 0, entries);
  if (!matrix.is_dense()) {
    std::vector<double> values(static_cast<std::size_t>(area));
    for (const auto& [i, j, value] : entries)
      values[static_cast<std::size_t>(i) * matrix.columns() + j] = value;
    solver.replace_matrix(Matrix::dense(matrix.rows(), matrix.columns(), std::move(values)));
  } else if (static_cast<double>(entries.size()) <= kSparseShare * area) {
    solver.replace_matrix(Matrix::sparse(matrix.rows(), matrix.columns(), entries));
  }
}

}  // namespace

Problem to_problem(const ProblemArrays& arrays) {
  Problem problem;
  problem.cost = to_vector(arrays.cost, "c");
  const int columns = static_cast<int>(problem.cost.size());
  problem.matrix = to_matrix(arrays.matrix, "A", columns);
  const int rows = problem.matrix.rows();
  problem.row_lower = to_bounds(arrays.row_lower, "row_lower", rows, -kInfinity);
  problem.row_upper = to_bounds(arrays.row_upper, "row_upper", rows, kInfinity);
  problem.lower = to_bounds(arrays.lower, "lower", columns, -kInfinity);
  problem.upper = to_bounds(arrays.upper, "upper", columns, kInfinity);
  return problem;
}

std::string describe(const Problem& problem) {
  const Matrix& matrix = problem.matrix;
  return fmt::format("{}, {} rows, {} columns, {} entries",
                     problem.sense == Sense::maximize ? "maximize" : "minimize", matrix.rows(),
                     matrix.columns(), matrix.values().size());
}

GuardedSolver::GuardedSolver(Problem problem, Snapshot snapshot) : has_log_(snapshot.options.log) {
  snapshot.options.on_poll = [this](const Steps&) { return poll(); };
  unlocked_.run([&] {
    solver_ = make_solver(std::move(problem), std::move(snapshot.options), snapshot.set_up,
                          snapshot.warm_start);
  });
}

GuardedSolver::GuardedSolver(Solver solver, bool has_log)
    : solver_(std::move(solver)), has_log_(has_log) {
  solver_->set_callback({});
  solver_->set_poll([this](const Steps&) { return poll(); });
}

bool GuardedSolver::poll() {
  constexpr double kQuietSeconds = 2.0;
  if (!unlocked_.is_due()) return true;
  if (shows_progress_) {
    if (!line_) line_.emplace(false);
    if (line_->seconds() > kQuietSeconds && line_->is_due_on_terminal())
      line_->replace("smm: " + solver_->progress());
  }
  return unlocked_.check_signals();
}

std::unique_ptr<GuardedSolver> GuardedSolver::copy() {
  const BusyGuard guard(busy_);
  std::unique_ptr<GuardedSolver> other;
  unlocked_.run([&] { other = std::make_unique<GuardedSolver>(solver_->copy(), has_log_); });
  return other;
}

Snapshot GuardedSolver::snapshot() {
  const BusyGuard guard(busy_);
  return snapshot_of(*solver_);
}

py::object GuardedSolver::solve(double time_limit, std::optional<std::int64_t> step_limit,
                                py::handle start, py::handle duals, const py::object& callback) {
  const BusyGuard guard(busy_);
  StepCallback on_step;
  if (!callback.is_none()) {
    on_step = [&callback](const Progress& progress) {
      const py::object answer = callback(to_python(progress));
      return answer.is_none() || py::bool_(answer);
    };
  }
  solver_->set_callback(unlocked_.with_gil(on_step));
  solver_->set_limits(time_limit, step_limit);
  set_start(start, duals);
  const Result* result = nullptr;
  std::vector<double> activities;
  const auto end_line = [this] {
    shows_progress_ = false;
    line_.reset();
  };
  shows_progress_ = !has_log_ && !on_step;  // Those may write lines of their own.
  try {
    unlocked_.run([&] {
      result = &solver_->solve();
      activities = solver_->activities();
    });
  } catch (...) {
    end_line();
    throw;
  }
  end_line();
  return to_python(*result, activities);
}

py::object GuardedSolver::solve_many(const ManyArguments& arguments) {
  const BusyGuard guard(busy_);
  return python::solve_many(*solver_, arguments, unlocked_);
}

py::tuple GuardedSolver::gradients(const std::vector<Basis>& bases, py::handle weights,
                                   std::optional<int> threads) {
  const BusyGuard guard(busy_);
  return find_gradients(*solver_, bases, weights, threads, unlocked_);
}

void GuardedSolver::set_start(py::handle start, py::handle duals) {
  if (!duals.is_none()) {
    if (start.is_none() || py::isinstance<py::str>(start) || py::isinstance<Basis>(start))
      throw Error("duals need a point for the start");
    const Matrix& matrix = solver_->problem().matrix;
    return solver_->start_from(to_vector(start, "start", matrix.columns()),
                               to_vector(duals, "duals", matrix.rows()));
  }
  if (start.is_none()) return;
  if (py::isinstance<py::str>(start)) {
    const std::optional<Start> word = start_named(start.cast<std::string>());
    if (!word) {
      throw Error(
          fmt::format("start must be a point, a Basis, 'previous', 'plain' or 'network', not {}",
                      std::string(py::repr(start))));
    }
    solver_->set_start(*word);
  } else if (py::isinstance<Basis>(start)) {
    solver_->start_from_basis(start.cast<const Basis&>());
  } else {
    solver_->start_from(to_vector(start, "start", solver_->problem().matrix.columns()));
  }
}

void GuardedSolver::update(const ProblemArrays& arrays, py::handle of_rows, py::handle of_columns) {
  const BusyGuard guard(busy_);
  const Matrix& stored = solver_->problem().matrix;
  const int rows = stored.rows();
  const int columns = stored.columns();
  const auto row_list = of_rows.is_none() ? std::vector<int>() : to_indices(of_rows, "rows");
  const auto column_list =
      of_columns.is_none() ? std::vector<int>() : to_indices(of_columns, "columns");
  const int m = of_rows.is_none() ? rows : static_cast<int>(row_list.size());
  const int n = of_columns.is_none() ? columns : static_cast<int>(column_list.size());
  const auto cost = arrays.cost.is_none() ? std::vector<double>() : to_vector(arrays.cost, "c", n);
  const auto row_lower = new_bounds(arrays.row_lower, "row_lower", m, -kInfinity);
  const auto row_upper = new_bounds(arrays.row_upper, "row_upper", m, kInfinity);
  const auto lower = new_bounds(arrays.lower, "lower", n, -kInfinity);
  const auto upper = new_bounds(arrays.upper, "upper", n, kInfinity);
  Update update{cost, row_lower, row_upper, lower, upper, {}, row_list, column_list};
  if (arrays.matrix.is_none()) return solver_->update(update);

  Matrix matrix = to_matrix(arrays.matrix, "A", columns);
  if (matrix.rows() != rows) {
    throw Error(fmt::format("A has {} rows, but needs {}; see add_rows and remove_rows",
                            matrix.rows(), rows));
  }
  if (matrix.is_dense() && stored.is_dense()) {
    update.matrix = matrix.values();
    solver_->update(update);
  } else if (const auto values = in_pattern(matrix, stored)) {
    update.matrix = *values;
    solver_->update(update);
  } else {
    validate(update, solver_->problem());
    unlocked_.run([&] { solver_->replace_matrix(std::move(matrix)); });
    solver_->update(update);
  }
}

void GuardedSolver::add_rows(py::handle matrix, py::handle row_lower, py::handle row_upper) {
  const BusyGuard guard(busy_);
  const Matrix rows = to_matrix(as_table(matrix, 1, -1), "A", solver_->problem().matrix.columns());
  const auto lower = to_bounds(row_lower, "row_lower", rows.rows(), -kInfinity);
  const auto upper = to_bounds(row_upper, "row_upper", rows.rows(), kInfinity);
  unlocked_.run([&] {
    solver_->add_rows(rows, lower, upper);
    refit_storage(*solver_);
  });
}

void GuardedSolver::add_columns(py::handle cost, py::handle matrix, py::handle lower,
                                py::handle upper) {
  const BusyGuard guard(busy_);
  const std::vector<double> costs = to_vector(cost, "c");
  const int count = static_cast<int>(costs.size());
  const Matrix columns = to_matrix(as_table(matrix, -1, 1), "A", count);
  const auto lows = to_bounds(lower, "lower", count, -kInfinity);
  const auto highs = to_bounds(upper, "upper", count, kInfinity);
  unlocked_.run([&] {
    solver_->add_columns(costs, columns, lows, highs);
    refit_storage(*solver_);
  });
}

void GuardedSolver::remove_rows(py::handle indices) {
  const BusyGuard guard(busy_);
  const std::vector<int> rows = to_indices(indices, "indices");
  unlocked_.run([&] { solver_->remove_rows(rows); });
}

void GuardedSolver::remove_columns(py::handle indices) {
  const BusyGuard guard(busy_);
  const std::vector<int> columns = to_indices(indices, "indices");
  unlocked_.run([&] { solver_->remove_columns(columns); });
}

py::object GuardedSolver::conflict(std::optional<double> time_limit) {
  const BusyGuard guard(busy_);
  solver_->set_callback({});
  solver_->set_limits(time_limit.value_or(kInfinity), std::nullopt);
  Conflict conflict;
  unlocked_.run([&] { conflict = solver_->conflict(); });
  return to_python(conflict);
}

py::object GuardedSolver::ranging() {
  const BusyGuard guard(busy_);
  Ranging ranging;
  unlocked_.run([&] { ranging = solver_->ranging(); });
  return to_python(ranging);
}

std::string GuardedSolver::describe() const {
  return busy_ ? "in use" : python::describe(solver_->problem());
}

Problem GuardedSolver::problem() {
  const BusyGuard guard(busy_);
  return solver_->problem();
}

}  // namespace smm::python
