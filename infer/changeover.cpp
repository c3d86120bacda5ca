#include "infer/changeover.hpp"

#include <algorithm>

namespace smm {
namespace {

// Cycles of an interior-point solve whose factor does not fill in: of an entry, and of a wall.
constexpr double kLeastEntryWork = 2000.0;
constexpr double kLeastWallWork = 10000.0;
// The first pause is at this share of that, but a walk of a tenth of a second has too little to
// gain.
constexpr double kFirstPause = 0.1;
constexpr double kUndisturbedWork = 2e8;
// Each further pause comes after so many times the work.
constexpr double kPauseGrowth = 1.4;
// Fewer steps say nothing of the rest: some walks mend thousands of rows in their last few.
constexpr double kTellingSteps = 200.0;
// For each infeasibility, where their number does not fall.
constexpr double kMostStepsEach = 10.0;
// A walk that stalls with few of them still has this share of its work so far ahead.
constexpr double kLeastRestShare = 0.3;

}  // namespace

Changeover::Changeover(const LpView& problem, StartKind walked_start)
    : walked_start_(walked_start),
      interior_work_(kLeastWallWork * (1.0 * problem.matrix.rows() + problem.matrix.columns())) {
  for (int i = 0; i < problem.matrix.rows(); ++i)
    interior_work_ += kLeastEntryWork * static_cast<double>(problem.matrix.row(i).values.size());
  next_pause_ = std::max(kFirstPause * interior_work_, kUndisturbedWork);
}

Status Changeover::walk(Engine& engine, Budget& budget) {
  const double work = budget.work();
  const std::int64_t steps = budget.steps().total;
  budget.pause_after(next_pause_ - now_.work);
  const Status claim = engine.walk();
  budget.pause_after(kInfinity);
  now_.work += budget.work() - work;
  now_.steps += static_cast<double>(budget.steps().total - steps);
  if (claim != Status::stalled) return claim;
  now_.infeasibilities = engine.remainder().infeasibilities;
  if (last_.steps > 0.0 && now_.steps >= kTellingSteps) rest_ = estimate_rest();
  last_ = now_;
  next_pause_ = kPauseGrowth * now_.work;
  return claim;
}

// As if the infeasibilities went on falling, and the steps cost, as they have since the last pause.
double Changeover::estimate_rest() const {
  const double steps = std::max(now_.steps - last_.steps, 1.0);
  const double mended =
      std::max(last_.infeasibilities - now_.infeasibilities, steps / kMostStepsEach);
  return std::max((now_.work - last_.work) * now_.infeasibilities / mended,
                  kLeastRestShare * now_.work);
}

}  // namespace smm
