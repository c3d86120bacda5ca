// The deletion filter (Chinneck): each row, and then each column's bounds, is lifted in turn, and
// stays away if the rest is still infeasible. Each Farkas proof also lifts all that it does not
// use.
#include <algorithm>
#include <cmath>
#include <new>
#include <numeric>
#include <tuple>
#include <utility>

#include "core/lp/edits.hpp"
#include "core/lp/validation.hpp"
#include "core/proof/checker.hpp"
#include "core/support/memory.hpp"
#include "infer/solver_state.hpp"

namespace smm {
namespace {

using Clock = Budget::Clock;

std::vector<int> indices_of(const Kept& kept) {
  std::vector<int> all(kept.size());
  std::iota(all.begin(), all.end(), 0);
  return kept_of(all, kept);
}

// The side of each row and column that a Farkas proof uses, or 0. A bound that is used only
// through rounding counts too: the filter will lift it.
Basis sides_of_proof(const Problem& problem, std::span<const double> farkas) {
  Basis sides{std::vector<std::int8_t>(problem.cost.size()),
              std::vector<std::int8_t>(farkas.size())};
  std::vector<double> sums(problem.cost.size());
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    if (farkas[i] == 0.0) continue;
    sides.rows[i] = farkas[i] > 0.0 ? -1 : 1;
    const Matrix::Row row = problem.matrix.row(i);
    for (std::size_t k = 0; k < row.values.size(); ++k)
      sums[row.column(k)] += farkas[i] * row.values[k];
  }
  for (std::size_t j = 0; j < sums.size(); ++j) {
    const bool has_bound = std::abs(sums[j] > 0.0 ? problem.upper[j] : problem.lower[j]) < kHuge;
    if (has_bound && sums[j] != 0.0) sides.columns[j] = sums[j] > 0.0 ? 1 : -1;
  }
  return sides;
}

// The rows, or the columns, of the problem that is filtered.
struct Members {
  std::vector<double> lower;
  std::vector<double> upper;

  void lift(std::size_t k) {
    lower[k] = -kInfinity;
    upper[k] = kInfinity;
  }
};

// Invariant: the rows and bounds that are not lifted are infeasible, and `sides_` is their proof's.
class Filter {
 public:
  Filter(Problem part, const Options& options, std::span<const double> farkas,
         Clock::time_point start)
      : rows_{part.row_lower, part.row_upper},
        columns_{part.lower, part.upper},
        sides_(sides_of_proof(part, farkas)),
        time_limit_(options.time_limit),
        start_(start),
        solver_(std::move(part), trial_options(options)) {}

  /// Whether all that is left is proven to be needed. All bounds stay while the rows are tried.
  bool run() {
    thin_out(rows_, sides_.rows);
    thin_out(columns_, sides_.columns);
    return is_sure_;
  }
  const Basis& sides() const { return sides_; }

 private:
  // The user's model may be for the whole problem only.
  static Options trial_options(const Options& given) {
    Options options;
    options.guide = Guide::edge;
    options.threads = given.threads;
    options.tolerance = given.tolerance;
    options.on_poll = given.on_poll;
    return options;
  }

  void thin_out(Members& members, const std::vector<std::int8_t>& used) {
    for (std::size_t k = 0; k < used.size() && !is_stopped_; ++k) {
      if (used[k] == 0) continue;
      for (std::size_t other = 0; other < used.size(); ++other) {
        if (used[other] == 0) members.lift(other);
      }
      const std::pair sides(members.lower[k], members.upper[k]);
      members.lift(k);
      if (!is_still_infeasible()) std::tie(members.lower[k], members.upper[k]) = sides;
    }
    for (std::size_t k = 0; k < used.size(); ++k) {
      if (used[k] == 0) members.lift(k);
    }
  }

  bool is_still_infeasible() {
    solver_.update({.row_lower = rows_.lower,
                    .row_upper = rows_.upper,
                    .lower = columns_.lower,
                    .upper = columns_.upper});
    const Result* result = &solve();
    if (result->status == Status::inaccurate) result = &solve();  // That begins afresh.
    const Status status = result->status;
    if (status == Status::infeasible) sides_ = sides_of_proof(solver_.problem(), result->farkas);
    is_stopped_ = status == Status::time_limit || status == Status::interrupted;
    is_sure_ = is_sure_ && (status == Status::infeasible || status == Status::optimal);
    return status == Status::infeasible;
  }

  const Result& solve() {
    const std::chrono::duration<double> spent = Clock::now() - start_;
    solver_.set_limits(std::max(time_limit_ - spent.count(), 0.0), std::nullopt);
    return solver_.solve();
  }

  Members rows_;
  Members columns_;
  Basis sides_;
  double time_limit_;
  Clock::time_point start_;
  Solver solver_;
  bool is_sure_ = true;
  bool is_stopped_ = false;
};

void list_used(std::span<const std::int8_t> used, const Kept& kept, std::vector<int>& indices,
               std::vector<std::int8_t>& sides) {
  const std::vector<int> places = indices_of(kept);
  for (std::size_t k = 0; k < used.size(); ++k) {
    if (used[k] == 0) continue;
    indices.push_back(places[k]);
    sides.push_back(used[k]);
  }
}

}  // namespace

Conflict Solver::conflict() try {
  const Clock::time_point start = Clock::now();
  const Result& result = state_->is_solved() ? data_->result : solve();
  const Problem& whole = problem();
  if (result.status != Status::infeasible) return {result.status, {}, {}, {}, {}, false};
  for (int j = 0; j < whole.matrix.columns(); ++j) {
    if (Sides::bounds_cross(whole.lower[j], whole.upper[j]))
      return {result.status, {}, {j}, {}, {0}, true};
  }
  for (int i = 0; i < whole.matrix.rows(); ++i) {
    if (state_->checker().sides_cross(i)) return {result.status, {i}, {}, {0}, {}, true};
  }

  Kept rows(whole.row_lower.size());
  Kept columns(whole.cost.size());
  for (int i = 0; i < whole.matrix.rows(); ++i) {
    if (result.farkas[i] == 0.0) continue;
    rows[i] = 1;
    const Matrix::Row row = whole.matrix.row(i);
    for (std::size_t k = 0; k < row.values.size(); ++k) {
      if (row.values[k] != 0.0) columns[row.column(k)] = 1;
    }
  }
  Problem part = part_of(whole, rows, columns);
  std::ranges::fill(part.cost, 0.0);
  Filter filter(std::move(part), state_->options(), kept_of(result.farkas, rows), start);

  Conflict conflict;
  conflict.status = result.status;
  conflict.is_irreducible = filter.run();
  list_used(filter.sides().rows, rows, conflict.rows, conflict.row_sides);
  list_used(filter.sides().columns, columns, conflict.columns, conflict.column_sides);
  return conflict;
} catch (const std::bad_alloc&) {
  fail_for_memory("find the conflict");
}

}  // namespace smm
