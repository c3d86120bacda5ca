#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "smm/analysis.hpp"
#include "smm/basis.hpp"
#include "smm/batch.hpp"
#include "smm/options.hpp"
#include "smm/problem.hpp"
#include "smm/result.hpp"
#include "smm/update.hpp"

namespace smm {

class SolverState;
struct SolverData;
struct SolverSetUp;
struct Snapshot;
struct WarmStart;

/// Solves one problem, and solves it again as its data changes. Updates and solves do not
/// allocate; but on a sparse problem of more than 2,828 columns, factors that fill in far more than
/// is usual may grow, and a long cold solve may turn to the interior point. That method, edits,
/// copies, analyses and the log do allocate. Use each solver from one thread at a time. A call that
/// throws Error has changed nothing.
class Solver {
 public:
  /// Throws Error for sizes that do not agree, NaN, or a problem that would not fit in memory.
  explicit Solver(Problem problem, Options options = {});
  Solver(Solver&&) noexcept;
  Solver& operator=(Solver&&) noexcept;
  ~Solver();

  /// Walks on from where the solver stands. The result is valid until the next solve.
  const Result& solve();

  /// Solves the problem under each of the scenarios. The problem, the result and the basis stay as
  /// they are. What the call finds out about the scenarios makes the next one quicker, until the
  /// matrix changes. It allocates. Throws Error, before any solve, for a wrong shape or index or a
  /// value that is no number.
  Batch solve_many(const ScenarioTables& scenarios, const BatchOptions& options = {});

  /// Of weights' x, on each of the bases, such as solve_many keeps. The weights are a row for each,
  /// end to end. At a degenerate vertex the rates hold only in the directions in which that basis
  /// stays feasible. It allocates. Throws Error for a wrong size, or if on_poll stops it.
  Gradients gradients(std::span<const Basis> bases, std::span<const double> weights,
                      std::optional<int> threads = {}) const;

  /// The matrix times the x of the last result, or nothing if that has no x. Throws Error if an
  /// edit has since changed the number of columns.
  std::vector<double> activities() const;

  /// An independent solver with the same problem, options and basis, which another thread may use.
  /// It knows what solve_many has found out. The two share the memory of the matrix. Each allocates
  /// its own, and so moves it, when it first writes to it: in an update, or in a solve that has to
  /// leave out stray coefficients.
  Solver copy() const;

  /// Replaces parts of the problem. The next solve goes on from the last basis.
  void update(const Update& update);
  void update_cost(std::span<const double> cost) { update({.cost = cost}); }
  /// Replaces the stored coefficients of one row, in the order of Matrix::row.
  void update_row(int row, std::span<const double> values);

  // Edits. Each allocates, and takes about as long as a copy of the problem. The next solve goes on
  // from the basis. References to the result and the problem stay valid, but not those into their
  // vectors. An empty span of bounds is no bound. A dense matrix stays dense, unless a larger
  // sparse one is added.

  /// Appends rows. `matrix` has the problem's columns.
  void add_rows(const Matrix& matrix, std::span<const double> row_lower,
                std::span<const double> row_upper);
  /// Appends columns. `matrix` has the problem's rows, and a column for each cost.
  void add_columns(std::span<const double> cost, const Matrix& matrix,
                   std::span<const double> lower, std::span<const double> upper);
  /// Each index once, in any order. The others close up, and keep their order.
  void remove_rows(std::span<const int> indices);
  void remove_columns(std::span<const int> indices);
  /// For a matrix of the same size that stores other places.
  void replace_matrix(Matrix matrix);

  /// Why the problem is infeasible. It solves first, unless the last result still holds. The time
  /// limit and on_poll hold for the whole call.
  Conflict conflict();
  /// Throws Error unless the last solve was optimal and nothing has changed since, or if on_poll
  /// stops it.
  Ranging ranging() const;

  /// The next solve begins at x, on the rows that are active there. x need not be feasible.
  void start_from(std::span<const double> x);
  /// The next solve begins on the basis that x and these duals suggest. Both need only be about
  /// optimal, as those of another solver are. It allocates.
  void start_from(std::span<const double> x, std::span<const double> duals);
  /// The next solve begins on this basis. One that is singular, short, long or names a side that
  /// does not exist is repaired. Throws Error for a wrong size, or a value other than -1, 0 and 1.
  void start_from_basis(const Basis& basis);
  /// The next solve begins so. Throws Error for Start::given.
  void set_start(Start start);

  /// Replaces Options::time_limit and Options::step_limit.
  void set_limits(double time_limit, std::optional<std::int64_t> step_limit);

  /// Replaces Options::on_step.
  void set_callback(std::function<bool(const Progress&)> on_step);
  /// Replaces Options::on_poll.
  void set_poll(std::function<bool(const Steps&)> on_poll);

  /// For a callback: one line on how far the solve has come, as the log has it. It allocates.
  std::string progress() const;

  /// The problem with all updates so far, and with every vector of bounds filled.
  const Problem& problem() const;

 private:
  friend Solver make_solver(Problem problem, Options options, const SolverSetUp& set_up,
                            const WarmStart& warm_start);
  friend void update_unchecked(Solver& solver, const Update& vectors);
  friend Snapshot snapshot_of(const Solver& solver);
  Solver(Problem problem, Options options, const SolverSetUp& set_up, const WarmStart& warm_start);

  std::unique_ptr<SolverData> data_;
  std::unique_ptr<SolverState> state_;
};

}  // namespace smm
