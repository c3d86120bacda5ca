#include "core/simplex/simplex.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/lp/row_product.hpp"

namespace smm {
namespace {

constexpr int kMostFailedProofs = 8;
// After an unrefined claim has failed its proof, so many solves take no such risk.
constexpr int kCarefulSolves = 8;

}  // namespace

Simplex::Simplex(const Job& job, Tableau& tableau, Variant variant)
    : job_(job),
      problem_(LpView::of(job.problem)),
      tableau_(tableau),
      vertex_(tableau, job.arena),
      walk_(vertex_, job, variant),
      move_(tableau, job.arena),
      sides_(job.arena.take<std::int8_t>(job.problem.cost.size() + job.problem.row_lower.size())),
      by_variable_(job.arena.take<double>(tableau.variables().lower.size())) {}

void Simplex::set_problem(const LpView& problem) {
  problem_ = problem;
  is_loaded_ = false;
}

Tableau& Simplex::lend_tableau() {
  is_loaded_ = false;
  tableau_.load(problem_, Changes::all());
  return tableau_;
}

void Simplex::return_to_original(const BasisView& basis) {
  set_problem(LpView::of(job_.problem));
  load({});
  take({.basis = basis});
}

void Simplex::start(const Changes& changes, const Guess& guess) {
  const bool is_exact = guess.basis && !guess.watched && guess.ranking.walls.empty();
  if (is_exact && stands_on(*guess.basis)) return resume(changes, false);
  begin_walk(changes, false);
  take(guess);
}

void Simplex::resume(const Changes& changes, bool goes_on) { begin_walk(changes, goes_on); }

// Then its factors serve.
bool Simplex::stands_on(const BasisView& basis) {
  if (!is_factorised()) return false;
  const std::span<std::int8_t> columns = sides_.first(basis.columns.size());
  const std::span<std::int8_t> rows = sides_.subspan(columns.size(), basis.rows.size());
  write_sides(columns, rows);
  return std::ranges::equal(columns, basis.columns) && std::ranges::equal(rows, basis.rows);
}

void Simplex::begin_walk(const Changes& changes, bool goes_on) {
  if (!goes_on || changes.any()) {
    failures_ = 0;
    has_claimed_optimum_ = false;
  }
  if (!goes_on) vertex_.tolerances() = kVertexTolerances;
  if (vertex_.set_costless(false)) walk_.interrupt();
  walk_.begin(goes_on);
  careful_solves_ = std::max(careful_solves_ - 1, 0);
  // Refinement would cost a re-solve more than its steps, and the checker tells if it was needed.
  const bool is_small_change = tableau_.is_dense() || (changes.has_few_sides() && !changes.cost);
  walk_.skip_refinement(is_loaded_ && is_small_change && careful_solves_ == 0 &&
                        tableau_.columns() > kReadableColumns);
  if (!tableau_.is_dense()) walk_.count_update();
  load(changes);
}

void Simplex::load(const Changes& changes) {
  const Changes unread = std::exchange(is_loaded_, true) ? changes : Changes::all();
  if (!unread.any()) return;
  tableau_.load(problem_, unread);
  vertex_.notice(unread);
  walk_.interrupt();
}

void Simplex::take(const Guess& guess) {
  if (guess.watched && move_to(guess)) return walk_.start(false, guess);
  // First, since a ranked start asks the budget, and a callback may throw.
  vertex_.notice(Changes::all());
  walk_.start(guess.is_plain(), guess);
  if (guess.basis) {
    if (guess.ranking.walls.empty()) {
      tableau_.start_from(guess.basis->columns, guess.basis->rows);
    } else {
      tableau_.start_ranked(*guess.basis, guess.ranking, job_.budget);
    }
    if (guess.watched) tableau_.watch_rows(*guess.watched);
  } else if (!guess.point.empty()) {
    start_at_point(guess.point);
  } else {
    tableau_.crash();
  }
}

bool Simplex::move_to(const Guess& prediction) {
  const int rows = tableau_.rows();
  const std::optional<int> exchanges = move_.run(
      prediction.basis.value_or(BasisView{}), prediction.watched.value_or(std::span<const int>()),
      prediction.is_sure, job_.budget);
  if (exchanges) vertex_.notice({.sides = true, .cost = exchanges > 0 || tableau_.rows() != rows});
  return exchanges.has_value();
}

// The walls that x touches are active. Columns that find no place in the basis stay where they are.
void Simplex::start_at_point(std::span<const double> x) {
  const auto side_at = [](double value, double lower, double upper) -> std::int8_t {
    const double reach = kVertexTolerances.feasibility * (1.0 + std::abs(value));
    if (lower >= upper || std::abs(value - lower) <= reach) return -1;
    return std::abs(value - upper) <= reach ? 1 : 0;
  };
  const std::span<double> point = by_variable_.first(x.size());
  const std::span<std::int8_t> columns = sides_.first(x.size());
  const std::span<std::int8_t> rows = sides_.subspan(x.size(), problem_.row_lower.size());
  for (std::size_t j = 0; j < x.size(); ++j) {
    point[j] = std::max(std::min(x[j], problem_.upper[j]), problem_.lower[j]);
    columns[j] = side_at(point[j], problem_.lower[j], problem_.upper[j]);
  }
  for (int i = 0; i < std::ssize(rows); ++i)
    rows[i] = side_at(product(problem_.matrix.row(i), point), problem_.row_lower[i],
                      problem_.row_upper[i]);
  tableau_.start_from(columns, rows);
  tableau_.rest_at(point);
}

Status Simplex::walk() {
  const Status claim = walk_.run();
  job_.budget.add_work(tableau_.take_work());
  return claim;
}

bool Simplex::take_more_care(Status claim, Flaw flaw) {
  if (walk_.skips_refinement()) {
    careful_solves_ = kCarefulSolves + 1;
    walk_.skip_refinement(false);
    walk_.begin_again();
    return true;
  }
  if (++failures_ == kMostFailedProofs) return false;
  Tolerances& tolerances = vertex_.tolerances();
  const auto tighten = [](double& tolerance) {
    tolerance = std::max(tolerance * kTightening, kTightest);
  };
  if (claim == Status::infeasible || claim == Status::inaccurate) {
    // Either a pivot was taken for zero, or the violation is only the data's rounding.
    tolerances.feasibility = std::min(10.0 * tolerances.feasibility, kForgivable);
  } else if (flaw == Flaw::point) {
    tighten(tolerances.feasibility);
    tolerances.value_noise *= kTightening;
  }
  if (claim == Status::infeasible || flaw == Flaw::duals)
    tolerances.slope = std::max(tolerances.slope * kTightening, kTightestSlope);
  if (flaw == Flaw::duals) tolerances.dual_noise *= kTightening;
  if (claim != Status::optimal || failures_ > 1) tighten(tolerances.pivot);
  tolerances.perturbation *= kPerturbationDecay;
  tableau_.mark_stale();
  walk_.begin_again();
  has_claimed_optimum_ = has_claimed_optimum_ || claim == Status::optimal;
  if (has_claimed_optimum_) walk_.expect_few_steps();
  return true;
}

void Simplex::drop_cost() {
  vertex_.set_costless(true);
  walk_.begin_again();
}

}  // namespace smm
