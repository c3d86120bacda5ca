#include "infer/precise_engine.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/lp/row_product.hpp"

namespace smm {
namespace {

// Steps of length zero after which Bland's rule takes over, which cannot cycle.
constexpr int kZeroStepsOfSteepest = 20;
// Rows that it passes as rounding can make a feasible point infeasible again, but not for ever.
constexpr int kMostRelapses = 20;
// It gives up after a few seconds, or this many times the work of the solve before it.
constexpr double kLeastWork = 2e10;
constexpr double kWorkFactor = 4.0;
// For the rounding up of its arrays.
constexpr double kSpareBytes = 2048.0;

// Writes entry(k) as a double and its tail.
template <typename Entry>
void split(const Entry& entry, std::span<double> head, std::span<double> tail) {
  for (std::size_t k = 0; k < head.size(); ++k) {
    LongFloat rest = entry(static_cast<int>(k));
    double part = head[k] = rest.rounded();
    for (std::size_t place = k; place < tail.size(); place += head.size()) {
      rest = std::isfinite(part) ? rest - part : LongFloat{};
      part = tail[place] = rest.rounded();
    }
  }
}

}  // namespace

double PreciseEngine::bytes_needed(const Matrix& matrix) {
  return sizeof(PreciseEngine) + kSpareBytes + PreciseVertex::bytes_needed(matrix) +
         sizeof(double) * (2 + kTailParts) * (1.0 * matrix.rows() + matrix.columns());
}

PreciseEngine::PreciseEngine(const Job& job, ProofChecker& checker, bool may_step)
    : job_(job),
      checker_(checker),
      may_step_(may_step),
      vertex_(job.problem, job.budget, job.arena),
      columns_(job.arena.take<double>(job.problem.cost.size())),
      column_tail_(job.arena.take<double>(kTailParts * columns_.size())),
      rows_(job.arena.take<double>(job.problem.row_lower.size())),
      row_tail_(job.arena.take<double>(kTailParts * rows_.size())),
      reduced_costs_(job.arena.take<double>(columns_.size())) {}

void PreciseEngine::start(const Changes& changes, const Guess& guess) {
  vertex_.start_on(guess.basis.value_or(BasisView{}), guess.point);
  zero_steps_ = relapses_ = 0;
  was_feasible_ = has_point_ = must_report_ = false;
  resume(changes, false);
}

// It goes on only with the same problem, which may have been repaired.
void PreciseEngine::resume(const Changes& changes, bool goes_on) {
  if (changes.sides) vertex_.take_new_sides();
  has_point_ = has_point_ && !changes.any();
  if (!goes_on || !changes.any())
    work_limit_ = job_.budget.work() + std::max(kLeastWork, kWorkFactor * job_.budget.work());
  is_costless_ = false;
  must_report_ = goes_on;
}

std::optional<Status> PreciseEngine::refresh() {
  const PreciseLu::End end = vertex_.refresh();
  has_point_ = end == PreciseLu::End::done;
  if (has_point_) return std::nullopt;
  return end == PreciseLu::End::out_of_room ? Status::inaccurate : job_.budget.reason();
}

Status PreciseEngine::walk() {
  while (true) {
    if (const std::optional<Status> end = has_point_ ? std::nullopt : refresh()) return *end;
    if (std::exchange(must_report_, false) && !report()) return job_.budget.reason();
    if (const std::optional<Status> end = step()) return *end;
  }
}

// It ends as soon as the checker is content. To go on would be to chase the rounding of the data,
// which can turn two rows that were meant to be parallel into a vertex far away. But once it is far
// out, it may stand on noise, and so must not overlook any.
std::optional<Status> PreciseEngine::step() {
  const bool is_feasible = !vertex_.price_violations(checker_.largest_terms());
  if (std::exchange(was_feasible_, is_feasible) && !is_feasible && ++relapses_ > kMostRelapses)
    return Status::inaccurate;
  const bool is_near = std::ranges::all_of(
      vertex_.point(), [](const LongFloat& x) { return std::abs(x.rounded()) < proof::kFarOut; });
  if (is_feasible) {
    if (is_costless_) return Status::optimal;
    vertex_.price_cost();
    if (is_near && is_optimal_enough()) return Status::optimal;
  } else if (is_near && has_clash()) {
    return Status::infeasible;
  }

  const std::optional<PreciseVertex::Move> move =
      vertex_.choose_move(zero_steps_ > kZeroStepsOfSteepest);
  if (!move) return is_feasible ? Status::optimal : Status::infeasible;
  vertex_.aim(*move);
  const std::optional<PreciseVertex::Stop> stop = vertex_.find_stop(*move);
  if (is_feasible && (!stop || (is_near && is_unbounded_enough()))) return Status::unbounded;
  if (!stop) return Status::inaccurate;

  if (!may_step_) return Status::stalled;
  if (!job_.budget.allows_step()) return job_.budget.reason();
  if (job_.budget.work() > work_limit_) return Status::inaccurate;
  job_.budget.count_step(is_feasible, true);
  zero_steps_ = stop->length.sign() == 0 ? zero_steps_ + 1 : 0;
  vertex_.advance(*move, *stop);
  has_point_ = false;
  must_report_ = true;
  return std::nullopt;
}

bool PreciseEngine::is_optimal_enough() {
  write_point(columns_);
  move_within_bounds(job_.problem, columns_);
  write_duals(rows_);
  return checker_.find_flaw({columns_, column_tail_}, {rows_, row_tail_}, reduced_costs_) ==
         Flaw::none;
}

bool PreciseEngine::has_clash() {
  write_point(columns_);
  move_within_bounds(job_.problem, columns_);
  write_farkas(0.0, rows_);
  return checker_.find_clash({rows_, row_tail_}, columns_).gap > 0.0;
}

bool PreciseEngine::is_unbounded_enough() {
  write_ray(0.0, columns_);
  return checker_.is_improving_ray({columns_, column_tail_});
}

bool PreciseEngine::report() {
  if (!job_.budget.wants_points()) return true;
  write_point(columns_);
  return job_.budget.report({columns_, vertex_.walls()});
}

void PreciseEngine::write_point(std::span<double> x) {
  split([&](int j) { return vertex_.point()[j]; }, x, column_tail_);
}

void PreciseEngine::write_duals(std::span<double> duals) {
  const bool is_minimum = job_.problem.sense == Sense::minimize;
  split([&](int i) { return is_minimum ? vertex_.dual(i) : -vertex_.dual(i); }, duals, row_tail_);
}

void PreciseEngine::write_farkas(double /*noise*/, std::span<double> farkas) {
  split([&](int i) { return vertex_.farkas_multiplier(i); }, farkas, row_tail_);
}

// Without the entries that run into a bound: they may be no more than the data's rounding.
void PreciseEngine::write_ray(double /*noise*/, std::span<double> ray) {
  const auto open_rate = [&](int j) {
    const LongFloat& rate = vertex_.edge()[j];
    return Sides::exists((rate.sign() > 0 ? job_.problem.upper : job_.problem.lower)[j])
               ? LongFloat{}
               : rate;
  };
  LongFloat largest;
  for (int j = 0; j < std::ssize(ray); ++j)
    largest = std::max({largest, open_rate(j), -open_rate(j)});
  const LongFloat scale = largest.sign() != 0 ? largest.inverse() : largest;
  split([&](int j) { return open_rate(j) * scale; }, ray, column_tail_);
}

bool PreciseEngine::write_best_point(std::span<double> x) {
  if (has_point_) write_point(x);
  return has_point_;
}

}  // namespace smm
