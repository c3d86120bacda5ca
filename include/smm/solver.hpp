#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "smm/analysis.hpp"
#include "smm/basis.hpp"
#include "smm/model.hpp"
#include "smm/problem.hpp"

namespace smm {

/// What chooses the direction of each step.
enum class Guide {
  network,  ///< The model.
  exact,    ///< The steepest feasible direction: the rule that teaches the network.
  edge,     ///< The steepest edge arm if it rises faster than the face, else up the face.
};

/// The algorithm.
enum class Method {
  automatic,  ///< Chosen from the problem. See Options::method for what implies `surface`.
  simplex,    ///< From vertex to vertex, by steepest edge.
  surface,    ///< The paper's Algorithm 2: over the faces, where the guide points.
};

/// Which way the solver moves.
enum class Walk {
  automatic,  ///< Chosen from the problem and from what an update has changed.
  primal,     ///< First to a feasible point, and then through better ones.
  dual,       ///< From outside the polytope. It has no feasible point to show until its end.
};

/// How a walk begins.
enum class Start {
  plain,     ///< From the problem alone.
  previous,  ///< Where the last solve ended.
  network,   ///< Where the model points.
  given,     ///< At the user's point or basis.
};

/// The first three are said only after their proof has been checked against the original problem.
enum class Status {
  optimal,
  infeasible,
  unbounded,
  stalled,      ///< The guide made no progress and Options::fallback is off.
  inaccurate,   ///< The walk ended, but its proof failed the check even after refinement.
  time_limit,   ///< Options::time_limit ran out.
  step_limit,   ///< Options::step_limit ran out.
  interrupted,  ///< Options::on_step or on_poll returned false.
};

/// The enumerator's name, as in the JSON of `smm solve`.
std::string_view to_string(Method method);
std::string_view to_string(Status status);
std::string_view to_string(Guide guide);
std::string_view to_string(Walk walk);
std::string_view to_string(Start start);

/// Counts of ray steps, those of length zero too, in one call of Solver::solve.
struct Steps {
  std::int64_t total = 0;
  std::int64_t feasibility = 0;  ///< Of the total, those taken to find a feasible point.
  std::int64_t fallback = 0;     ///< Of the total, those that the guide did not choose.
};

/// Where the walk stands, in the problem's own units.
struct Progress {
  Steps steps;                ///< So far; the total is 0 at the starting point.
  std::span<const double> x;  ///< Valid during the callback only.
  double objective = 0.0;
  bool feasible = false;
  int active = 0;  ///< How many rows and bounds the walk is standing on.
};

struct Options {
  Guide guide = Guide::network;
  /// Steers when the guide is the network.
  Model model;
  /// Whether the exact rule may take a step where the guide stalls.
  bool fallback = true;
  /// For models with a fixed-frame field: snap the direction onto the nearest face.
  bool snap = true;
  /// Seconds for one call of solve. The next call goes on from where this one stopped.
  double time_limit = kInfinity;
  /// Steps for one call of solve, likewise.
  std::optional<std::int64_t> step_limit;
  /// Threads for the passes over the rows. They are used only where the matrix is large.
  int threads = 1;
  /// Called at the starting point and after each step. Return false to stop. Its points are of the
  /// whole problem, so a solve with this callback goes without presolve.
  std::function<bool(const Progress&)> on_step;
  /// Called before each step, and every few milliseconds of other work. Return false to stop. It is
  /// told no point, so unlike on_step it costs nothing: use it for Ctrl-C and deadlines.
  std::function<bool(const Steps&)> on_poll = {};
  Walk walk = Walk::automatic;
  /// How far rounded data may miss a row, from 0 to 0.01. It is used only where the problem has no
  /// feasible point as it is given.
  double tolerance = 1e-7;
  /// `automatic` means `surface` if the model holds only a direction network, or if `fallback` or
  /// `snap` is off and the walk is not the dual one.
  Method method = Method::automatic;
};

/// A vector that does not belong to the status is empty.
struct Result {
  Status status = Status::stalled;
  /// At x, in the problem's own sense and with its constant. NaN where x is empty.
  double objective = 0.0;
  /// The optimum, the start of the ray, or else the best feasible point so far.
  /// Empty where no feasible point is known.
  std::vector<double> x;
  /// Optimal: the change of the objective per unit of each row's right-hand side.
  std::vector<double> duals;
  /// Optimal: cost - matrix' duals.
  std::vector<double> reduced_costs;
  /// Infeasible: a multiplier y per row, positive on a lower and negative on an upper side. The
  /// rows demand more of y' matrix x than any x within its bounds gives. All zero where the two
  /// sides of one row or column cross, which is proof enough.
  std::vector<double> farkas;
  /// Unbounded: a direction from x that stays feasible and improves the objective for ever.
  std::vector<double> ray;
  Steps steps;
  /// From the problem to the checked proof. The first solve includes the set-up.
  double seconds = 0.0;
  /// Where the walk has ended, whatever the status.
  Basis basis = {};
  Start start = Start::plain;
  /// A count of operations, roughly in processor cycles. Unlike `seconds`, it can be repeated.
  double work = 0.0;
  /// How many looks the start network has taken.
  int looks = 0;
  /// The steps that a network chose among several candidates. Where one is far ahead, it is taken
  /// unscored.
  std::int64_t scored_steps = 0;
  /// The largest miss of a row by x. NaN where x is empty.
  double violation = 0.0;
  /// What ran last, such as "surface" or "simplex, sparse". The text lives as long as the program.
  std::string_view method = {};
};

/// New data for Solver::update. An empty span leaves that part as it is.
struct Update {
  std::span<const double> cost = {};
  std::span<const double> row_lower = {};
  std::span<const double> row_upper = {};
  std::span<const double> lower = {};
  std::span<const double> upper = {};
  /// All stored coefficients, in the order of Matrix::values.
  std::span<const double> matrix = {};
};

class SolverState;
struct SolverData;
struct SolverSetUp;

/// Solves one problem, and solves it again as its data changes. Updates and solves do not
/// allocate; but on a sparse problem of more than 2,828 columns, factors that fill in far more than
/// is usual may grow. Edits, conflict and ranging do allocate. It shares nothing with other
/// solvers; use each from one thread at a time. A call that throws Error has changed nothing.
class Solver {
 public:
  /// Throws Error for sizes that do not agree, NaN, or a problem that would not fit in memory.
  explicit Solver(Problem problem, Options options = {});
  Solver(Solver&&) noexcept;
  Solver& operator=(Solver&&) noexcept;
  ~Solver();

  /// Walks on from where the solver stands. The result is valid until the next solve.
  const Result& solve();

  /// Replaces parts of the problem. The next solve goes on from the current face.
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
  /// The next solve begins on this basis. One that is singular, short, long or names a side that
  /// does not exist is repaired. Throws Error for a wrong size, or a value other than -1, 0 and 1.
  void start_from_basis(const Basis& basis);
  /// The next solve begins so. Throws Error for Start::given.
  void set_start(Start start);

  /// Replaces Options::time_limit and Options::step_limit.
  void set_limits(double time_limit, std::optional<std::int64_t> step_limit);

  /// Replaces Options::on_step.
  void set_callback(std::function<bool(const Progress&)> on_step);

  /// The problem with all updates so far, and with every vector of bounds filled.
  const Problem& problem() const;

 private:
  friend Solver make_solver(Problem problem, Options options, const SolverSetUp& set_up);
  Solver(Problem problem, Options options, const SolverSetUp& set_up);

  std::unique_ptr<SolverData> data_;
  std::unique_ptr<SolverState> state_;
};

}  // namespace smm
