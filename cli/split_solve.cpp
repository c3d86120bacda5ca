#include "cli/split_solve.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include "core/lp/row_sweep.hpp"
#include "core/proof/checker.hpp"

namespace smm::cli {
namespace {

// A sweep overlooks a row that is missed by less, as a distance. The checker has the last word.
constexpr double kSweepMargin = 1e-10;
// Each round copies the relaxation, so it takes in more rows than a working set would.
constexpr int kLeastRowsPerRound = 128;
// An exchange between the ranks costs more than a step.
constexpr int kPollsPerExchange = 16;

Matrix rows_of(const Matrix& matrix, int begin, int end) {
  if (matrix.is_dense()) {
    const std::ptrdiff_t width = matrix.columns();
    const auto values = matrix.values().begin();
    return Matrix::dense(end - begin, matrix.columns(),
                         {values + begin * width, values + end * width});
  }
  std::vector<Matrix::Entry> entries;
  for (int i = begin; i < end; ++i) {
    const Matrix::Row row = matrix.row(i);
    for (std::size_t k = 0; k < row.values.size(); ++k)
      entries.push_back({i - begin, row.column(k), row.values[k]});
  }
  return Matrix::sparse(end - begin, matrix.columns(), entries);
}

// One after another, in the order of the ranks.
std::vector<double> gather(const std::vector<double>& own, const Communicator& world) {
  std::vector<double> sizes(world.size());
  sizes[world.rank()] = static_cast<double>(own.size());
  world.sum(sizes);
  if (std::reduce(sizes.begin(), sizes.end()) == 0.0) return {};
  const double before = std::reduce(sizes.begin(), sizes.begin() + world.rank());
  std::vector<double> all(static_cast<std::size_t>(std::reduce(sizes.begin(), sizes.end())));
  std::ranges::copy(own, all.begin() + static_cast<std::ptrdiff_t>(before));
  world.sum(all);
  return all;
}

Problem without_rows(const Problem& problem) {
  Problem bare;
  bare.sense = problem.sense;
  bare.cost = problem.cost;
  bare.offset = problem.offset;
  bare.matrix = Matrix::dense(0, problem.matrix.columns(), {});
  bare.lower = problem.lower;
  bare.upper = problem.upper;
  return bare;
}

// Invariant: all ranks hold the same relaxation, whose row k is row `added_[k]` of the problem.
class RowGeneration {
 public:
  RowGeneration(Problem own, const Options& options, const Communicator& world)
      : own_(std::move(own)),
        options_(options),
        world_(world),
        largest_entry_(complete_and_validate(own_, options.threads)),
        checker_(own_.matrix, Scenario::of(own_), arena_, options.tolerance, options.threads,
                 largest_entry_),
        sweep_(checker_.row_scan(), arena_),
        is_added_(own_.row_lower.size()),
        relaxation_(without_rows(own_), shared_options()) {
    const std::vector<double> counts = gather({1.0 * own_.matrix.rows()}, world);
    first_row_ = static_cast<int>(std::reduce(counts.begin(), counts.begin() + world.rank()));
    total_rows_ = static_cast<int>(std::reduce(counts.begin(), counts.end()));
    sweep_.begin(true);
  }

  Result solve() {
    Steps steps;
    double work = 0.0;
    while (true) {
      if (options_.step_limit)
        relaxation_.set_limits(kInfinity, *options_.step_limit - steps.total);
      const Result& relaxed = relaxation_.solve();
      steps.total += relaxed.steps.total;
      steps.feasibility += relaxed.steps.feasibility;
      steps.fallback += relaxed.steps.fallback;
      work += relaxed.work + world_.max(sweep_.take_work());
      if (add_violated_rows(relaxed)) continue;

      Result result = for_all_rows(relaxed);
      result.steps = steps;
      result.work = work;
      result.seconds = seconds();
      return result;
    }
  }

 private:
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

  bool holds_for_all(bool holds) const { return world_.max(holds ? 0.0 : 1.0) == 0.0; }

  // The ranks' solves are alike, so they poll together, and must stop together.
  Options shared_options() {
    Options shared = options_;
    shared.method = Method::simplex;
    shared.time_limit = kInfinity;
    shared.log = options_.log && world_.is_leader();
    shared.on_step = nullptr;
    shared.on_poll = [this](const Steps& steps) {
      if (polls_++ % kPollsPerExchange != 0) return true;
      double stops[] = {options_.on_poll && !options_.on_poll(steps) ? 1.0 : 0.0,
                        seconds() >= options_.time_limit ? 1.0 : 0.0};
      world_.max(stops);
      stop_reason_ = stops[0] > 0.0 ? Status::interrupted : Status::time_limit;
      return stops[0] + stops[1] == 0.0;
    };
    return shared;
  }

  bool add_violated_rows(const Result& relaxed) {
    if (relaxed.status == Status::unbounded &&
        add_rows_found_by({relaxed.ray, true, kSweepMargin, 0.0}))
      return true;
    const bool has_point = is_verdict(relaxed.status) && !relaxed.x.empty();
    return has_point && add_rows_found_by({relaxed.x, false, kSweepMargin, 0.0});
  }

  // The ranks turn to a long sweep together, or each would wait for the other's.
  bool add_rows_found_by(const Probe& probe) {
    const int batch = std::max(
        {kLeastRowsPerRound, 4 * own_.matrix.columns(), static_cast<int>(added_.size() / 4)});
    const int share = 1 + batch / world_.size();
    return add_rows(sweep_.find_in_shortlist(probe, share, {is_added_, {}})) ||
           add_rows(sweep_.find(probe, share, {is_added_, {}}));
  }

  // False if no rank has any. A row travels as its number, its two sides and its coefficients.
  bool add_rows(std::span<const int> own_rows) {
    constexpr int kHead = 3;
    const int n = own_.matrix.columns();
    std::vector<double> message;
    for (const int i : own_rows) {
      is_added_[i] = 1;
      message.insert(message.end(), {1.0 * first_row_ + i, own_.row_lower[i], own_.row_upper[i]});
      message.resize(message.size() + n);
      const Matrix::Row row = own_.matrix.row(i);
      for (std::size_t k = 0; k < row.values.size(); ++k)
        message[message.size() - n + row.column(k)] = row.values[k];
    }
    const std::vector<double> all = gather(message, world_);
    if (all.empty()) return false;

    std::vector<double> lower, upper, values;
    for (auto row = all.begin(); row != all.end(); row += kHead + n) {
      added_.push_back(static_cast<int>(row[0]));
      lower.push_back(row[1]);
      upper.push_back(row[2]);
      values.insert(values.end(), row + kHead, row + kHead + n);
    }
    relaxation_.add_rows(Matrix::dense(static_cast<int>(lower.size()), n, std::move(values)), lower,
                         upper);
    return true;
  }

  template <typename Value>
  void spread(std::vector<Value>& by_row) const {
    std::vector<Value> all(total_rows_);
    for (std::size_t k = 0; k < added_.size(); ++k) all[added_[k]] = by_row[k];
    by_row = std::move(all);
  }

  // The relaxation's proof covers the rows that were added, and the checker is asked of the others.
  Result for_all_rows(Result result) {
    for (const int row : added_) {
      const int i = row - first_row_;
      if (i < 0 || i >= own_.matrix.rows()) continue;
      own_.row_lower[i] = -kInfinity;
      own_.row_upper[i] = kInfinity;
    }
    if (result.status == Status::interrupted) result.status = stop_reason_;
    const bool has_point = !result.x.empty();
    if (has_point && is_verdict(result.status) &&
        !holds_for_all(checker_.proves_feasible({result.x})))
      result.status = Status::inaccurate;
    if (has_point && !is_verdict(result.status) && !holds_for_all(checker_.is_feasible(result.x))) {
      result.x.clear();
      result.objective = result.violation = std::numeric_limits<double>::quiet_NaN();
    }
    if (!result.x.empty())
      result.violation = std::max(result.violation, world_.max(checker_.violation(result.x)));
    if (result.status == Status::unbounded &&
        !holds_for_all(checker_.is_improving_ray({result.ray})))
      result.status = Status::inaccurate;

    if (result.status == Status::inaccurate) result.duals = result.reduced_costs = result.ray = {};
    if (result.status == Status::optimal) spread(result.duals);
    if (result.status == Status::infeasible) spread(result.farkas);
    spread(result.basis.rows);
    result.start = Start::plain;
    return result;
  }

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  Problem own_;
  const Options& options_;
  const Communicator& world_;
  double largest_entry_;
  Arena arena_;
  ProofChecker checker_;
  RowSweep sweep_;
  std::vector<char> is_added_;  // By own row.
  std::vector<int> added_;
  Solver relaxation_;
  std::int64_t polls_ = 0;
  int first_row_ = 0;
  int total_rows_ = 0;
  Status stop_reason_ = Status::interrupted;
};

}  // namespace

Problem own_rows(const Problem& problem, const Communicator& world) {
  const auto first_row = [&](int rank) {
    return static_cast<int>(std::int64_t{problem.matrix.rows()} * rank / world.size());
  };
  const int begin = first_row(world.rank());
  const int end = first_row(world.rank() + 1);
  const auto run_of = [&](const std::vector<double>& sides) {
    return sides.empty() ? sides : std::vector<double>(sides.begin() + begin, sides.begin() + end);
  };
  Problem own = without_rows(problem);
  own.matrix = rows_of(problem.matrix, begin, end);
  own.row_lower = run_of(problem.row_lower);
  own.row_upper = run_of(problem.row_upper);
  return own;
}

Result solve_split(Problem own, const Options& options, const Communicator& world) {
  return RowGeneration(std::move(own), options, world).solve();
}

}  // namespace smm::cli
