#include "infer/core_engine.hpp"

#include <algorithm>

namespace smm {
namespace {

// The core counts less than the other engines do for the same time.
constexpr double kCoreWorkUnit = 1.5;
// Cycles: of a solve, and of each entry of a dense matrix. The dense simplex shares its sweep over
// the rows with the proof, and counts that.
constexpr double kCoreSolveWork = 2000.0;
constexpr double kSweptEntryWork = 0.1;

}  // namespace

CoreEngine::CoreEngine(const Job& job, std::shared_ptr<const LearnedCore> learned)
    : job_(job),
      learned_(std::move(learned)),
      reduction_(job.problem.matrix.rows(), job.problem.matrix.columns(), 1),
      prediction_(learned_) {
  reduce();
  walk_.reserve();
  walk_.start.reserve(learned_->walls.size());
}

void CoreEngine::reduce() {
  const Scenario scenario = Scenario::of(job_.problem);
  reduction_.reduce(learned_->basis, *learned_->core, {&scenario, 1});
  walk_.restart(*learned_->core);
  reduction_.write_scenario(0, walk_.scenario);
  claim_ = Status::stalled;
}

void CoreEngine::start(const Changes& /*changes*/, const Guess& /*guess*/) {
  reduce();
  job_.budget.add_work(kCoreWorkUnit * prediction_.rank(Scenario::of(job_.problem), walk_));
}

// Only the simplex on the whole problem goes on from where a walk has ended.
void CoreEngine::resume(const Changes& changes, bool /*goes_on*/) {
  if (changes.any() || claim_ != Status::optimal) claim_ = Status::inaccurate;
}

Status CoreEngine::walk() {
  if (claim_ != Status::stalled) return claim_;
  Budget& budget = job_.budget;
  claim_ = Status::inaccurate;
  if (!budget.allows_work()) return budget.reason();
  walk_.most_steps = budget.steps_left();
  const Status end = kernels_.walk(walk_, budget);
  budget.count_steps(walk_.steps);
  const Matrix& matrix = job_.problem.matrix;
  const double swept = matrix.is_dense() ? static_cast<double>(matrix.values().size()) : 0.0;
  budget.add_work(kCoreWorkUnit * (kCoreSolveWork + walk_.work + 2.0 * learned_->reduction_work() +
                                   kSweptEntryWork * swept));
  reduction_.take_walk(0, walk_, end);
  if (end == Status::time_limit || end == Status::interrupted) return end;
  if (end != Status::optimal) return claim_;
  reduction_.lift();
  return claim_ = end;
}

void CoreEngine::write_point(std::span<double> x) {
  std::copy_n(reduction_.points()[0], x.size(), x.begin());
}

void CoreEngine::write_duals(std::span<double> duals) {
  std::copy_n(reduction_.duals()[0], duals.size(), duals.begin());
}

}  // namespace smm
