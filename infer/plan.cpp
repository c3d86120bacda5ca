#include "infer/plan.hpp"

#include <algorithm>
#include <array>

#include "core/lp/density.hpp"
#include "core/lp/row_product.hpp"
#include "core/simplex/small/small_simplex.hpp"
#include "core/support/memory.hpp"
#include "infer/batch/learned_core.hpp"
#include "infer/walk_estimate.hpp"
#include "model/apex_weights.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// Beyond this many rows a column, a pass over all of them at each step costs more than the steps
// that the faces save.
constexpr int kTallRows = 8;
constexpr int kFewRows = 64;
// The faces' factorisation holds n x n numbers, however few the rows are.
constexpr int kMostFaceColumns = 2000;
// The sparse factorisation needs at most this share of nonzeros, and a tableau of this many
// entries.
constexpr double kSparseShare = 0.2;
constexpr double kSmallTableau = 8000.0;
// An edit is mostly followed by few steps and another edit, so the factorisation weighs more, and
// this order is enough.
constexpr int kLeastEditedOrder = 40;

// A dense step passes over the whole tableau, eight entries in a few cycles. A sparse step has a
// price of its own, and then follows the nonzeros.
bool prefers_sparse(const Matrix& matrix, const SolverSetUp& set_up) {
  const double n = matrix.columns();
  const double rows = std::min<double>(matrix.rows(), 2.0 * n);
  const bool is_large =
      rows * n >= kSmallTableau || (set_up.is_edited && order_of(matrix) >= kLeastEditedOrder);
  if (!is_large) return false;
  const double nonzeros = estimate_nonzeros(matrix);
  return nonzeros < kSparseShare * rows * n;
}

// Even from a feasible point. The dual walk takes more steps but cheaper ones, and its first phase
// costs a step for each free column. A network makes the steps on faces dearer still.
bool is_dual_quicker(const Problem& problem, Guide guide) {
  constexpr int kManyColumns = 80;
  constexpr int kManyBoxedColumns = 45;
  const int n = problem.matrix.columns();
  if (n <= kSmallColumns) return false;
  int bounds = 0;
  for (int j = 0; j < n; ++j)
    bounds += (problem.lower[j] > -kHuge ? 1 : 0) + (problem.upper[j] < kHuge ? 1 : 0);
  if (guide == Guide::network) return bounds >= n;
  return bounds == 2 * n ? n >= kManyBoxedColumns || problem.matrix.rows() <= 2 * n
                         : n >= kManyColumns && bounds >= n;
}

bool implies_surface(const Options& options) {
  if (options.method != Method::automatic) return options.method == Method::surface;
  const bool is_for_faces = !options.fallback || !options.snap;
  return (is_for_faces && options.walk != Walk::dual) ||
         (options.guide == Guide::network && network_of(options.model).parts.empty());
}

bool is_plain_start_feasible(const Problem& problem, std::span<double> x) {
  write_plain_start(problem, x);
  return seems_feasible(problem, x);
}

// Unasked, they must pay. And their basis may lie outside, which is of no use to a walk that must
// soon show a feasible point.
bool takes_looks(const Planner& planner, bool is_asked) {
  const auto& [problem, options, layout, scratch] = planner;
  if (!layout.has_looks) return false;
  const bool are_wanted = is_asked || (!layout.has_small_simplex && options.walk != Walk::primal &&
                                       is_walk_longer_than_looks(problem, scratch));
  return are_wanted && !ApexWeights::of(network_of(options.model)).is_empty();
}

// The core has no points to show.
bool takes_prediction(const Planner& planner, const Situation& situation) {
  if (!planner.layout.has_prediction || (planner.layout.has_core && situation.wants_points))
    return false;
  if (situation.asked) return situation.asked == Start::network;
  return (situation.favours_model && situation.has_changed) || !situation.has_previous;
}

StartKind choose_start(const Planner& planner, const Situation& situation) {
  const std::optional<Start> asked = situation.asked;
  if (asked == Start::given) return StartKind::given;
  const bool is_cold =
      asked == Start::plain || (!situation.has_previous && asked != Start::network);
  if (is_cold && planner.options.method == Method::interior) return StartKind::interior;
  if (asked == Start::plain) return StartKind::crash;
  if (takes_prediction(planner, situation)) return StartKind::prediction;
  if (situation.has_previous && asked != Start::network) return StartKind::previous;
  return takes_looks(planner, asked == Start::network) ? StartKind::looks : StartKind::crash;
}

// From a point, the faces need half the steps of the dual walk, and every point on the way is of
// use. From outside or from a basis, the simplex has less to do. `./run bench methods` shows it.
bool does_surface_win(const Planner& planner, StartKind start, const Situation& situation) {
  const auto& [problem, options, layout, scratch] = planner;
  if (!layout.has_surface) return false;
  if (options.walk != Walk::automatic) return options.walk == Walk::primal;
  if (start == StartKind::previous && situation.standing)
    return situation.standing == EngineKind::surface && !situation.has_changed;
  const int rows = problem.matrix.rows();
  const int columns = problem.matrix.columns();
  if (rows < columns) return false;
  if (start == StartKind::given || start == StartKind::previous) return situation.is_from_point;
  return start == StartKind::crash && rows <= std::max(kFewRows, kTallRows * columns) &&
         !is_dual_quicker(problem, options.guide) && is_plain_start_feasible(problem, scratch);
}

EngineKind choose_engine(const Planner& planner, StartKind start, const Situation& situation) {
  if (start == StartKind::prediction)
    return planner.layout.has_core ? EngineKind::core : EngineKind::simplex;
  return !planner.layout.has_simplex || does_surface_win(planner, start, situation)
             ? EngineKind::surface
             : EngineKind::simplex;
}

// A presolved problem has no points to show.
bool can_presolve(const Layout& layout, const Situation& situation) {
  return layout.is_sparse && !situation.wants_points;
}

// One that has not been tried, or the same if there is none.
EngineKind other_engine(const Planner& planner, EngineKind failed, const Situation& situation) {
  const Layout& layout = planner.layout;
  if (failed == EngineKind::small_simplex)
    return choose_engine(planner, StartKind::crash, situation);
  if (!layout.has_simplex || !layout.has_surface || planner.options.walk != Walk::automatic)
    return failed;
  return failed == EngineKind::surface ? EngineKind::simplex : EngineKind::surface;
}

}  // namespace

Layout make_layout(const Matrix& matrix, const Options& options, const SolverSetUp& set_up) {
  Layout layout;
  if (implies_surface(options)) {
    if (options.walk == Walk::dual) {
      throw Error(
          options.method == Method::surface
              ? "the surface method has no dual walk"
              : "this model holds only a direction network, which steers only the primal walk");
    }
    layout.has_surface = true;
    return layout;
  }
  const bool is_free = set_up.factorisation == Factorisation::automatic;
  const PackedFamily* const family = family_for(options).get();
  layout.has_simplex = true;
  layout.has_prediction = family != nullptr && !family->model.centre.empty() && !set_up.is_edited &&
                          options.walk != Walk::primal;
  layout.is_sparse =
      options.method == Method::interior ||
      (is_free ? prefers_sparse(matrix, set_up) : set_up.factorisation == Factorisation::sparse);
  // Unasked, it is not for a problem whose solves are promised not to allocate.
  layout.has_interior = options.method == Method::interior ||
                        (options.method == Method::automatic && options.walk == Walk::automatic &&
                         layout.is_sparse && matrix.columns() > kMostColumnsWithFullRoom);
  // The dense simplex walks on only the rows that a prediction names, and so beats the core.
  layout.has_core = layout.has_prediction && (layout.is_sparse || family->model.walls.empty());
  if (layout.is_sparse) return layout;
  layout.is_tall = options.walk != Walk::primal && matrix.rows() / kTallRows > matrix.columns();
  layout.has_small_simplex = is_free && options.walk != Walk::primal && SmallSimplex::suits(matrix);
  layout.has_surface = options.method == Method::automatic &&
                       matrix.columns() <= std::max(kMostFaceColumns, 2 * matrix.rows());
  layout.has_looks = options.guide == Guide::network && order_of(matrix) > 0;
  return layout;
}

Plan Planner::plan(const Situation& situation) const {
  const StartKind start = choose_start(*this, situation);
  const bool is_cold = start == StartKind::crash || start == StartKind::interior;
  return {.presolves = is_cold && can_presolve(layout, situation),
          .start = start,
          .engine = is_cold && layout.has_small_simplex ? EngineKind::small_simplex
                                                        : choose_engine(*this, start, situation),
          .may_change_over =
              layout.has_interior && (start == StartKind::crash ||
                                      (start == StartKind::previous && situation.was_cut_short))};
}

// Each engine has tightened its own tolerances before it gives up.
std::optional<Plan> Planner::recovery(const Plan& failed, const Situation& situation) const {
  const EngineKind other = other_engine(*this, failed.engine, situation);
  const std::array<std::pair<bool, Plan>, 4> table{{
      {failed.engine == EngineKind::core,
       {false, StartKind::previous, EngineKind::simplex, Attempt::whole_problem}},
      {failed.start != StartKind::crash,
       {can_presolve(layout, situation), StartKind::crash, failed.engine, Attempt::cold}},
      {other != failed.engine, {false, StartKind::crash, other, Attempt::other_engine}},
      {true, {false, StartKind::previous, EngineKind::precise, Attempt::precise}},
  }};
  for (const auto& [applies, next] : table) {
    if (applies && next.attempt > failed.attempt) return next;
  }
  return std::nullopt;
}

std::string_view method_of(const Plan& plan, const Layout& layout) {
  if (plan.start == StartKind::interior) return "interior point";
  if (plan.engine == EngineKind::surface) return "surface";
  if (plan.engine == EngineKind::core) return "simplex, on the family's core";
  if (plan.engine == EngineKind::precise)
    return layout.has_simplex ? "simplex, 256 bits" : "surface, finished in 256 bits";
  return layout.is_sparse ? "simplex, sparse" : "simplex, dense";
}

std::string_view to_string(StartKind start) {
  constexpr std::array<std::string_view, 6> kNames{"the plain start",        "the previous basis",
                                                   "the given start",        "the looks",
                                                   "the model's prediction", "the plain start"};
  return kNames.at(static_cast<std::size_t>(start));
}

}  // namespace smm
