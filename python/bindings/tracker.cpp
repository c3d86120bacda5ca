#include "tracker.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "infer/guide_names.hpp"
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

// Inside a face, only the point says where the walk stood. At a vertex it is a feasible point for
// a solve that is cut short, and the basis is the start.
void go_on_from(const Result& last, Solver& solver) {
  const Basis& basis = last.basis;
  const auto zeros = std::ranges::count(basis.columns, 0) + std::ranges::count(basis.rows, 0);
  if (!last.x.empty()) solver.start_from(last.x);
  if (last.x.empty() || zeros <= std::ssize(basis.rows)) solver.start_from_basis(basis);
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

Tracker::Tracker(Problem problem, Options options) : options_(std::move(options)) {
  options_.on_poll = [this](const Steps&) { return unlocked_.poll(); };
  unlocked_.run([&] { solver_.emplace(std::move(problem), options_); });
}

py::object Tracker::solve(double time_limit, std::optional<std::int64_t> step_limit,
                          py::handle start, const py::object& callback) {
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
  const bool is_carried = !set_start(start) && carried_;
  if (is_carried) go_on_from(*carried_, *solver_);
  unlocked_.run([&] {
    last_ = &solver_->solve();
    carried_.reset();
  });
  py::object result = to_python(*last_);
  if (is_carried) result.attr("start") = to_string(Start::previous);
  return result;
}

// False where the walk is to go on from the last solve.
bool Tracker::set_start(py::handle start) {
  if (start.is_none()) return false;
  if (py::isinstance<py::str>(start)) {
    const std::optional<Start> word = start_named(start.cast<std::string>());
    if (!word) {
      throw Error(
          fmt::format("start must be a point, a Basis, 'previous', 'plain' or 'network', not {}",
                      std::string(py::repr(start))));
    }
    solver_->set_start(*word);
    return word != Start::previous;
  }
  if (py::isinstance<Basis>(start)) {
    solver_->start_from_basis(start.cast<const Basis&>());
  } else {
    solver_->start_from(to_vector(start, "start", solver_->problem().matrix.columns()));
  }
  return true;
}

void Tracker::update(const ProblemArrays& arrays) {
  const BusyGuard guard(busy_);
  const Matrix& stored = solver_->problem().matrix;
  const int rows = stored.rows();
  const int columns = stored.columns();
  const auto cost =
      arrays.cost.is_none() ? std::vector<double>() : to_vector(arrays.cost, "c", columns);
  const auto row_lower = new_bounds(arrays.row_lower, "row_lower", rows, -kInfinity);
  const auto row_upper = new_bounds(arrays.row_upper, "row_upper", rows, kInfinity);
  const auto lower = new_bounds(arrays.lower, "lower", columns, -kInfinity);
  const auto upper = new_bounds(arrays.upper, "upper", columns, kInfinity);
  Update update{cost, row_lower, row_upper, lower, upper};
  if (arrays.matrix.is_none()) return solver_->update(update);

  Matrix matrix = to_matrix(arrays.matrix, "A", columns);
  if (matrix.rows() != rows) {
    throw Error(fmt::format("A has {} rows, but needs {}; a new size needs a new Solver",
                            matrix.rows(), rows));
  }
  if (matrix.is_dense() && stored.is_dense()) {
    update.matrix = matrix.values();
    solver_->update(update);
  } else if (const auto values = in_pattern(matrix, stored)) {
    update.matrix = *values;
    solver_->update(update);
  } else {
    rebuild(std::move(matrix), update);
  }
}

void Tracker::rebuild(Matrix matrix, const Update& update) {
  unlocked_.run([&] {
    Problem problem = solver_->problem();
    problem.matrix = std::move(matrix);
    Solver fresh(std::move(problem), options_);
    fresh.update(update);
    if (last_ != nullptr) carried_ = *last_;
    last_ = nullptr;
    solver_ = std::move(fresh);
  });
}

}  // namespace smm::python
