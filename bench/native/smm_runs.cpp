#include <utility>
#include <vector>

#include "core/support/parallel.hpp"
#include "native/timing.hpp"
#include "smm/solver.hpp"

namespace smm::bench {
namespace {

Outcome outcome_of(const Result& result, const Stopwatch& watch) {
  return {watch.seconds(), result.objective, result.steps.total, result.status == Status::optimal};
}

}  // namespace

extern "C" {

/// From a problem that is moved into the solver to the checked proof.
Outcome bench_smm_solve(const Problem* problem, int guide, int threads, double time_limit) {
  Problem copy = *problem;
  Options options;
  options.guide = static_cast<Guide>(guide);
  options.threads = threads;
  options.time_limit = time_limit;
  const Stopwatch watch;
  Solver solver(std::move(copy), std::move(options));
  return outcome_of(solver.solve(), watch);
}

/// The objective and the steps are the batch's sums.
Outcome bench_smm_batch(const Problem* const* problems, int count, int threads) {
  std::vector<Outcome> outcomes(count);
  const Stopwatch watch;
  share_out(count, Team::alone(), threads, [&](std::size_t i) {
    outcomes[i] = bench_smm_solve(problems[i], static_cast<int>(Guide::network), 1, kInfinity);
  });
  Outcome total{watch.seconds(), 0.0, 0, true};
  for (const Outcome& outcome : outcomes) {
    total.objective += outcome.objective;
    total.steps += outcome.steps;
    total.optimal = total.optimal && outcome.optimal;
  }
  return total;
}

/// A solver that has solved the problem. Later solves take `budget` steps at most, if positive.
Solver* bench_smm_open(const Problem* problem, int guide, int budget) {
  Options options;
  options.guide = static_cast<Guide>(guide);
  auto* solver = new Solver(*problem, options);
  solver->solve();
  if (budget > 0) solver->set_limits(kInfinity, budget);
  return solver;
}

Outcome bench_smm_tick(Solver* solver, const Problem* now, bool with_matrix) {
  Update update{.cost = now->cost, .row_upper = now->row_upper};
  if (with_matrix) update.matrix = now->matrix.values();
  const Stopwatch watch;
  solver->update(update);
  return outcome_of(solver->solve(), watch);
}

void bench_smm_close(Solver* solver) { delete solver; }

}  // extern "C"
}  // namespace smm::bench
