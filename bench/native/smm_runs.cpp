#include <cmath>
#include <cstdio>
#include <string_view>
#include <utility>
#include <vector>

#include "native/timing.hpp"
#include "ranks/share_out.hpp"
#include "smm/error.hpp"
#include "smm/solver.hpp"

namespace smm::bench {
namespace {

Outcome with_status(Outcome outcome, std::string_view status) {
  status.copy(outcome.status.data(), outcome.status.size() - 1);
  return outcome;
}

Outcome outcome_of(const Result& result, const Stopwatch& watch) {
  return with_status({watch.seconds(), result.objective, result.steps.total,
                      result.status == Status::optimal, result.steps.fallback},
                     to_string(result.status));
}

Options options_of(int guide, const Model* model, double time_limit) {
  Options options;
  options.guide = static_cast<Guide>(guide);
  if (model != nullptr) options.model = *model;
  options.time_limit = time_limit;
  return options;
}

// From a problem that is moved into the solver to the checked proof.
Outcome solve(Problem problem, Options options) {
  const Stopwatch watch;
  try {
    Solver solver(std::move(problem), std::move(options));
    return outcome_of(solver.solve(), watch);
  } catch (const Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return with_status({watch.seconds(), NAN, 0, false}, "refused");
  }
}

}  // namespace

extern "C" {

/// Null, after a message, if the file cannot be read.
Model* bench_load_model(const char* path) {
  try {
    return new Model(Model::load(path));
  } catch (const Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return nullptr;
  }
}

Outcome bench_smm_solve(const Problem* problem, int guide, int threads, double time_limit) {
  Options options = options_of(guide, nullptr, time_limit);
  options.threads = threads;
  return solve(*problem, std::move(options));
}

/// With the shipped model where `model` is null.
Outcome bench_smm_solve_by(const Problem* problem, int guide, const Model* model,
                           double time_limit) {
  return solve(*problem, options_of(guide, model, time_limit));
}

/// The objective and the steps are the batch's sums.
Outcome bench_smm_batch(const Problem* const* problems, int count, int threads) {
  std::vector<Outcome> outcomes(count);
  const Stopwatch watch;
  share_out(count, Communicator::alone(), threads, [&](std::size_t i) {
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

/// A solver that has solved the problem. Later solves take `budget` primal steps at most, if
/// that is positive.
Solver* bench_smm_open(const Problem* problem, int guide, int budget) {
  Options options = options_of(guide, nullptr, kInfinity);
  if (budget > 0) options.walk = Walk::primal;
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

/// A solver that has yet to solve, or null, after a message, if the problem is refused.
Solver* bench_smm_make(const Problem* problem, int guide, const Model* model, double time_limit) {
  try {
    return new Solver(*problem, options_of(guide, model, time_limit));
  } catch (const Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return nullptr;
  }
}

/// Takes in the upper sides of the rows, and the other parts that are named, and solves.
Outcome bench_smm_follow(Solver* solver, const Problem* now, bool with_cost, bool with_row_lower) {
  Update update{.row_upper = now->row_upper};
  if (with_cost) update.cost = now->cost;
  if (with_row_lower) update.row_lower = now->row_lower;
  const Stopwatch watch;
  solver->update(update);
  return outcome_of(solver->solve(), watch);
}

void bench_smm_set_start(Solver* solver, int start) {
  solver->set_start(static_cast<Start>(start));
}

void bench_smm_close(Solver* solver) { delete solver; }

}  // extern "C"
}  // namespace smm::bench
