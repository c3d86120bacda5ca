#include "infer/vertex_engine.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "infer/learned_start.hpp"
#include "infer/verdict.hpp"

namespace smm {
namespace {

constexpr int kMostFailedProofs = 8;
// A jump that misses is work lost, so it is tried only while the predictions have been needing no
// step: each such adds 1 to the trust, and each other takes kDistrust.
constexpr int kMostTrust = 6;
constexpr int kJumpingTrust = 3;
constexpr int kDistrust = 2;
// After a hasty claim has failed its proof, so many solves take no such risk.
constexpr int kCarefulSolves = 8;

// Where both sides are the same, the one that counts is that to which the multiplier points.
std::int8_t side_of(Side side, double move, double reduced_cost) {
  if (std::abs(move) == 1.0) return static_cast<std::int8_t>(side);
  if (side == Side::basic || side == Side::loose) return 0;
  return reduced_cost < 0.0 ? 1 : -1;
}

}  // namespace

VertexEngine::VertexEngine(const Job& job, Tableau& tableau, Presolve* presolve)
    : job_(job),
      tableau_(tableau),
      presolve_(presolve),
      vertex_(tableau, job.arena),
      walk_(vertex_, job),
      move_(tableau, job.arena),
      jump_(family_for(job.options) != nullptr
                ? &job.arena.make<BasisTrial>(tableau, job.problem.matrix, job.arena)
                : nullptr),
      sides_(job.arena.take<std::int8_t>(2 *
                                         (job.problem.cost.size() + job.problem.row_lower.size()))),
      by_variable_(job.arena.take<double>(tableau.variables().lower.size())) {}

void VertexEngine::start(const Origin& origin) { origin_ = origin; }

void VertexEngine::adopt_tableau() {
  stage_ = Stage::original;
  origin_.reset();
}

void VertexEngine::begin(const Changes& changes, bool goes_on) {
  if (!goes_on || changes.any()) {
    failures_ = 0;
    has_claimed_optimum_ = false;
  }
  if (!goes_on) vertex_.tolerances() = kVertexTolerances;
  if (vertex_.set_costless(false)) walk_.interrupt();
  walk_.begin(goes_on && !origin_);
  careful_solves_ = std::max(careful_solves_ - 1, 0);
  walk_.set_hasty(stage_ == Stage::original && careful_solves_ == 0 && tableau_.is_dense() &&
                  tableau_.columns() > kReadableColumns);
  // A presolved problem has no point to show, nor a way to take in changes.
  const bool needs_original = static_cast<bool>(job_.options.on_step);

  if (stage_ == Stage::original) load_original(changes);
  is_predicted_ = origin_ && origin_->watched;
  if (is_predicted_ && jump_to(*origin_, changes)) return origin_.reset();
  if (has_jumped_ && !origin_) land();
  has_jumped_ = false;
  if (jump_ != nullptr) jump_->forget();
  if (origin_) {
    if (presolve_ != nullptr && origin_->is_plain() && !needs_original) {
      presolve_->begin(LpView::of(job_.problem));
      stage_ = Stage::presolving;
    } else {
      take_origin(*origin_);
    }
    origin_.reset();
  } else if (stage_ != Stage::original && (changes.any() || needs_original)) {
    if (stage_ == Stage::reduced) return leave_reduced();
    take_origin({});
  }
}

void VertexEngine::load_original(const Changes& changes) {
  const Changes wanted = stage_ == Stage::original ? changes : Changes::all();
  stage_ = Stage::original;
  if (!wanted.any()) return;
  tableau_.load(LpView::of(job_.problem), wanted);
  vertex_.notice(wanted);
  walk_.interrupt();
}

void VertexEngine::take_origin(const Origin& origin) {
  load_original({});
  if (origin.basis) {
    if (origin.watched && move_to(*origin.basis, *origin.watched, origin.hints.is_sure))
      return walk_.start(false, origin.hints);
    if (origin.ranked_rows.empty() ||
        !tableau_.start_ranked(origin.basis->columns, origin.ranked_rows, origin.ranked_sides))
      tableau_.start_from(origin.basis->columns, origin.basis->rows);
    if (origin.watched) tableau_.watch_rows(*origin.watched);
  } else if (!origin.point.empty()) {
    start_at_point(origin.point);
  } else {
    tableau_.crash();
  }
  vertex_.notice(Changes::all());
  walk_.start(origin.is_plain(), origin.hints);
}

bool VertexEngine::jump_to(const Origin& origin, const Changes& changes) {
  if (trust_ < kJumpingTrust || stage_ != Stage::original || job_.options.on_step) return false;
  if (changes.cost) jump_->forget_costs();
  tableau_.watch_rows(origin.watched.value_or(std::span<const int>()));
  vertex_.notice({.sides = true, .cost = true});
  has_jumped_ = jump_->is_optimal(origin.basis.value_or(BasisView{}), !walk_.is_hasty());
  return has_jumped_;
}

// The tableau follows to where the jump has led.
void VertexEngine::land() {
  has_jumped_ = false;
  jump_->forget();
  take_origin({.basis = jump_->basis(), .watched = std::span<const int>()});
}

bool VertexEngine::move_to(const BasisView& basis, std::span<const int> watched,
                           std::span<const char> is_sure) {
  const int rows = tableau_.rows();
  const std::optional<int> exchanges = move_.run(basis, watched, is_sure, job_.budget);
  if (exchanges) vertex_.notice({.sides = true, .cost = exchanges > 0 || tableau_.rows() != rows});
  return exchanges.has_value();
}

// The walls that x touches are active. Columns that find no place in the basis stay where they are.
void VertexEngine::start_at_point(std::span<const double> x) {
  const Problem& problem = job_.problem;
  const auto side_at = [](double value, double lower, double upper) -> std::int8_t {
    const double reach = kVertexTolerances.feasibility * (1.0 + std::abs(value));
    if (lower >= upper || std::abs(value - lower) <= reach) return -1;
    return std::abs(value - upper) <= reach ? 1 : 0;
  };
  const std::span<double> point = by_variable_.first(x.size());
  const std::span<std::int8_t> columns = sides_.first(x.size());
  const std::span<std::int8_t> rows = sides_.subspan(x.size(), problem.row_lower.size());
  for (std::size_t j = 0; j < x.size(); ++j) {
    point[j] = std::max(std::min(x[j], problem.upper[j]), problem.lower[j]);
    columns[j] = side_at(point[j], problem.lower[j], problem.upper[j]);
  }
  const RowScan& scan = job_.checker.row_scan();
  for (int i = 0; i < std::ssize(rows); ++i)
    rows[i] = side_at(scan.value(i, point), problem.row_lower[i], problem.row_upper[i]);
  tableau_.start_from(columns, rows);
  tableau_.rest_at(point);
}

void VertexEngine::leave_presolve() {
  if (presolve_->is_worthwhile()) {
    tableau_.load(presolve_->reduced(), Changes::all());
    stage_ = Stage::reduced;
  } else {
    load_original({});
  }
  tableau_.crash();
  vertex_.notice(Changes::all());
  walk_.start(true);
}

void VertexEngine::leave_reduced() {
  const std::span<std::int8_t> columns = sides_.first(job_.problem.cost.size());
  const std::span<std::int8_t> rows = sides_.subspan(columns.size(), job_.problem.row_lower.size());
  write_sides(columns, rows);
  load_original({});
  tableau_.start_from(columns, rows);
  walk_.start(false);
}

Status VertexEngine::walk() {
  if (has_jumped_) job_.budget.add_work(tableau_.take_work());
  const Status claim = has_jumped_ ? Status::optimal : walk_on_tableau();
  if (is_predicted_)
    trust_ = std::clamp(trust_ + (job_.budget.steps().total == 0 ? 1 : -kDistrust), 0, kMostTrust);
  return claim;
}

Status VertexEngine::walk_on_tableau() {
  if (stage_ == Stage::presolving) {
    const bool is_done = presolve_->run(job_.budget);
    job_.budget.add_work(presolve_->take_work());
    if (!is_done) return job_.budget.reason();
    leave_presolve();
  }
  while (true) {
    const Status claim = walk_.run();
    if (stage_ == Stage::original || !(is_verdict(claim) || claim == Status::inaccurate))
      return claim;
    leave_reduced();
  }
}

bool VertexEngine::take_more_care(Status claim, Flaw flaw) {
  if (has_jumped_) {
    trust_ -= 1 + kDistrust;
    land();
    return true;
  }
  if (walk_.is_hasty()) {
    careful_solves_ = kCarefulSolves + 1;
    walk_.set_hasty(false);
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

void VertexEngine::drop_cost() {
  vertex_.set_costless(true);
  walk_.begin_again();
}

void VertexEngine::write_point(std::span<double> x) {
  if (has_jumped_) return jump_->write_point(x);
  const std::span<const double> swept = walk_.swept_optimum();
  if (swept.empty()) return vertex_.write_point(x);
  std::ranges::copy(swept, x.begin());
}

// A multiplier that points to the side on which its row does not rest is noise.
void VertexEngine::write_duals(std::span<double> duals) {
  if (has_jumped_) return jump_->write_duals(duals);
  const int n = tableau_.columns();
  for (int slot = tableau_.is_dense() ? 0 : n, end = tableau_.slots(); slot < end; ++slot) {
    const int v = tableau_.slot_variable(slot);
    if (v < n) continue;
    const double dual = vertex_.reduced_costs()[slot];
    const double move = vertex_.moves()[slot];
    if (dual == 0.0 || move == kEitherWay || move * dual < 0.0) continue;
    duals[tableau_.user_row(v)] = tableau_.user_dual(v, dual);
  }
}

void VertexEngine::write_farkas(double noise, std::span<double> farkas) {
  const Tableau::Variables& variables = tableau_.variables();
  const int row = walk_.endless_index();
  const double sign = vertex_.value(row) < vertex_.lower(row) ? 1.0 : -1.0;
  tableau_.write_row_multipliers(row, by_variable_);
  double largest = 0.0;
  for (int v = tableau_.columns(); v < tableau_.variable_count(); ++v)
    largest = std::max(largest, std::abs(by_variable_[v]));
  std::ranges::fill(farkas, 0.0);
  for (int v = tableau_.columns(); v < tableau_.variable_count(); ++v) {
    const double multiplier = sign * by_variable_[v];
    const bool has_side = std::isfinite(multiplier > 0.0 ? variables.lower[v] : variables.upper[v]);
    if (has_side && std::abs(multiplier) > noise * largest)
      farkas[tableau_.user_row(v)] = multiplier / variables.scale[v];
  }
}

void VertexEngine::write_ray(double noise, std::span<double> ray) {
  const Tableau::Variables& variables = tableau_.variables();
  walk_.write_ray(ray);
  double largest_scaled = 0.0;
  for (std::size_t j = 0; j < ray.size(); ++j)
    largest_scaled = std::max(largest_scaled, std::abs(ray[j]) / variables.scale[j]);
  double largest = 0.0;
  for (std::size_t j = 0; j < ray.size(); ++j) {
    const bool is_open = std::isinf(ray[j] > 0.0 ? variables.upper[j] : variables.lower[j]);
    if (!is_open || std::abs(ray[j]) <= noise * largest_scaled * variables.scale[j]) ray[j] = 0.0;
    largest = std::max(largest, std::abs(ray[j]));
  }
  for (double& entry : ray) entry /= largest;
}

bool VertexEngine::write_forced_misses(std::span<double> by_row) {
  std::ranges::fill(by_row, 0.0);
  for (int r = 0; r < tableau_.rows(); ++r) {
    const int v = tableau_.row_variable(r);
    if (v < tableau_.columns() || r == walk_.endless_index()) continue;
    const double violation = vertex_.violation(r);
    const double most = kFarOutside * (tableau_.unit() + std::abs(vertex_.value(r)));
    if (!(violation > 0.0 && violation <= most) || walk_.can_mend(r)) continue;
    const double miss = violation * tableau_.variables().scale[v];
    by_row[tableau_.user_row(v)] = vertex_.value(r) < vertex_.lower(r) ? -miss : miss;
  }
  return true;
}

bool VertexEngine::write_best_point(std::span<double> x) {
  if (stage_ != Stage::original || !vertex_.has_values()) return false;
  vertex_.write_unshifted_point(x);
  return true;
}

void VertexEngine::write_sides(std::span<std::int8_t> columns, std::span<std::int8_t> rows) {
  const Tableau::Variables& variables = tableau_.variables();
  const int n = tableau_.columns();
  const auto for_each_side = [&](const auto& put) {
    if (vertex_.has_values()) {
      // In locals, since the sides that are written might alias anything.
      const Side* const sides = variables.side.data();
      const double* const moves = vertex_.moves();
      const double* const costs = vertex_.reduced_costs();
      const std::span<const int> slots = tableau_.slot_variables();
      for (std::size_t slot = 0; slot < slots.size(); ++slot)
        put(slots[slot], side_of(sides[slots[slot]], moves[slot], costs[slot]));
      return;
    }
    for (int v = 0; v < tableau_.variable_count(); ++v)
      put(v, static_cast<std::int8_t>(variables.side[v] == Side::loose ? Side::basic
                                                                       : variables.side[v]));
  };
  if (stage_ == Stage::reduced) {
    const std::span<std::int8_t> reduced = sides_.last(sides_.size() / 2);
    for_each_side([&](int v, std::int8_t side) {
      reduced[v] = side;
      const double cost = side != 0 && vertex_.has_values() ? vertex_.reduced_costs()[v] : 0.0;
      by_variable_[v] = tableau_.user_dual(v, cost);
    });
    return presolve_->restore_basis(reduced, by_variable_, columns, rows);
  }
  std::ranges::fill(columns, 0);
  std::ranges::fill(rows, 0);
  const int* const user_rows = tableau_.user_rows().data();
  for_each_side([=](int v, std::int8_t side) {
    if (v < n) {
      columns[v] = side;
    } else {
      rows[user_rows[v - n]] = side;
    }
  });
}

void VertexEngine::write_basis(Basis& basis) {
  if (has_jumped_) {
    std::ranges::copy(jump_->basis().columns, basis.columns.begin());
    std::ranges::copy(jump_->basis().rows, basis.rows.begin());
    return;
  }
  if (stage_ != Stage::presolving) return write_sides(basis.columns, basis.rows);
  std::ranges::fill(basis.columns, -1);
  std::ranges::fill(basis.rows, 0);
}

}  // namespace smm
