// Every choice of a start or an engine. These functions depend on their arguments alone, and read
// no limit, callback or clock.
#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "infer/solver_set_up.hpp"

namespace smm {

enum class EngineKind {
  small_simplex,  ///< For a few columns, from the crash basis.
  simplex,
  core,  ///< The simplex on the core of a learned family.
  surface,
  precise,  ///< The simplex in 256 bits.
};

enum class StartKind {
  crash,
  previous,
  given,
  looks,
  prediction,  ///< Of a model that has learned the problem's family.
  interior,    ///< The interior-point method, with its crossover.
};

/// In the order in which they are tried, for as long as there is no verdict.
enum class Attempt { first, whole_problem, cold, other_engine, precise };

/// Which parts a solver may ever need. It sets aside their memory at once.
struct Layout {
  bool is_sparse = false;  ///< The simplex's factorisation. A sparse one comes with presolve.
  bool is_tall = false;    ///< It will walk on a small working set of the rows.
  bool has_simplex = false;
  bool has_small_simplex = false;
  bool has_surface = false;
  bool has_looks = false;
  bool has_interior = false;
  bool has_prediction = false;
  bool has_core = false;  ///< Whether that is solved on the family's core.
};

/// What a solver has to go on, beside its problem and its options.
struct Situation {
  std::optional<Start> asked = {};
  bool has_previous = false;
  bool is_from_point = false;  ///< The given start, or else the previous one, is a point.
  /// The engine that stands where the last solve ended.
  std::optional<EngineKind> standing = {};
  bool has_changed = false;
  bool was_cut_short = false;  ///< The last solve, so its basis may be far from any optimum.
  /// Whether a family model is expected to be quicker than the previous basis.
  bool favours_model = false;
  bool wants_points = false;
};

/// How one attempt at a verdict is made.
struct Plan {
  bool presolves = false;
  StartKind start = StartKind::crash;
  EngineKind engine = EngineKind::simplex;
  Attempt attempt = Attempt::first;
  /// Whether a walk that turns out long gives way to the interior point; see Changeover.
  bool may_change_over = false;

  bool operator==(const Plan&) const = default;
};

/// Throws Error for options that contradict each other.
Layout make_layout(const Matrix& matrix, const Options& options, const SolverSetUp& set_up = {});

/// Chooses the plans for one solver.
struct Planner {
  Plan plan(const Situation& situation) const;
  /// What to try after a plan has failed, if anything is left.
  std::optional<Plan> recovery(const Plan& failed, const Situation& situation) const;

  const Problem& problem;
  const Options& options;
  Layout layout;
  std::span<double> scratch;  ///< A place for each column.
};

/// For Result::method.
std::string_view method_of(const Plan& plan, const Layout& layout);
std::string_view to_string(StartKind start);

}  // namespace smm
