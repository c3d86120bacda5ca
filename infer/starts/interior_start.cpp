#include "infer/starts/interior_start.hpp"

#include <fmt/core.h>
#include <pthread.h>

#include <atomic>
#include <future>
#include <thread>

#include "core/interior/interior_point.hpp"
#include "core/interior/tolerances.hpp"
#include "core/simplex/crossover.hpp"
#include "core/support/memory.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// With the crossover, counted as some more.
constexpr double kUsualIterations = 32.0;
// Of the memory that is left: the needs are only estimates.
constexpr double kMemoryShare = 0.9;
// A thread takes address space for its stack, and for a heap if there is room.
constexpr double kThreadBytes = 150e6;
constexpr std::chrono::milliseconds kOrderingPoll{5};

std::atomic<int> running_orderings = 0;

// A forked child would inherit their locks and promises, but not their threads.
void wait_for_orderings() {
  while (running_orderings > 0) std::this_thread::sleep_for(kOrderingPoll);
}

const bool kWaitsBeforeFork = pthread_atfork(wait_for_orderings, nullptr, nullptr) == 0;

// An ordering cannot be stopped. So it has a thread of its own, which owns all that it reads, and
// which nobody need wait for. With room for no thread, it is a small one.
std::future<NewtonShape> find_shape(std::shared_ptr<const ScaledLp> lp, double& most_bytes) {
  const bool has_thread = most_bytes > 2.0 * kThreadBytes;
  most_bytes -= has_thread ? kThreadBytes : 0.0;
  std::packaged_task task(
      [lp = std::move(lp), most_bytes] { return NewtonShape(*lp, most_bytes); });
  std::future<NewtonShape> shape = task.get_future();
  if (!has_thread) {
    task();
    return shape;
  }
  ++running_orderings;
  std::unique_ptr<std::atomic<int>, decltype([](auto* count) { --*count; })> running(
      &running_orderings);
  std::thread([task = std::move(task), running = std::move(running)]() mutable {
    task();
  }).detach();
  return shape;
}

}  // namespace

struct InteriorStart::Run {
  explicit Run(const LpView& problem)
      : lp(std::make_shared<ScaledLp>(problem)),
        x(problem.cost.size()),
        duals(problem.row_lower.size()) {}

  std::shared_ptr<const ScaledLp> lp;
  double most_bytes = kMemoryShare * memory_left();
  std::future<NewtonShape> coming_shape = find_shape(lp, most_bytes);
  std::optional<NewtonShape> shape;
  std::optional<InteriorPoint> method;
  std::optional<Crossover> crossover;
  std::vector<double> x;
  std::vector<double> duals;
};

InteriorStart::InteriorStart(const Job& job, Simplex& simplex, Monitor& monitor, int threads)
    : job_(job), simplex_(simplex), monitor_(monitor), threads_(threads) {}

InteriorStart::~InteriorStart() = default;

void InteriorStart::forget() { run_.reset(); }

bool InteriorStart::analyse() {
  if (!run_ || !(run_->shape || run_->coming_shape.valid())) {
    if (!job_.budget.allows_work()) return false;
    run_ = std::make_unique<Run>(simplex_.problem());
  }
  if (run_->shape) return true;
  monitor_.note_activity("ordering");
  while (run_->coming_shape.wait_for(kOrderingPoll) != std::future_status::ready) {
    if (!job_.budget.allows_work()) return false;
  }
  run_->shape = run_->coming_shape.get();
  return true;
}

std::optional<double> InteriorStart::estimate_work() {
  if (!analyse()) return std::nullopt;
  if (!run_->shape->supernodes) return kInfinity;
  return kUsualIterations * InteriorPoint::iteration_work(*run_->lp, *run_->shape);
}

void InteriorStart::log(const InteriorPoint& method) {
  const LpView& problem = simplex_.problem();
  const auto of_user = [&](double objective) {
    const double sign = problem.sense == job_.problem.sense ? 1.0 : -1.0;
    return sign * (objective + problem.offset) + job_.problem.offset;
  };
  const InteriorPoint::Measures& now = method.measures();
  monitor_.log_activity(fmt::format(
      "interior point {}: objectives {:.8g} and {:.8g}, residuals {:.1e} and {:.1e}, gap {:.1e}",
      now.iteration, of_user(now.primal_objective), of_user(now.dual_objective),
      now.primal_residual, now.dual_residual, now.gap));
}

bool InteriorStart::iterate(InteriorPoint& method) {
  InteriorPoint::Turn turn{};
  while ((turn = method.iterate(job_.budget)) == InteriorPoint::Turn::moved) {
    log(method);
    if (!job_.budget.wants_points()) continue;
    run_->lp->write_point(method.point(), run_->x);
    if (!job_.budget.report({run_->x})) return false;
  }
  return turn == InteriorPoint::Turn::ended;
}

std::optional<Guess> InteriorStart::guess(bool goes_on) {
  if (!goes_on) forget();
  if (!analyse()) return std::nullopt;
  if (!run_->shape->supernodes) {
    const std::string message = fmt::format(
        "the interior-point method needs at least {:.3g} GB for this problem, and {:.3g} GB are "
        "available; the simplex method needs less",
        run_->shape->bytes / 1e9, run_->most_bytes / 1e9);
    forget();
    throw Error(message);
  }
  if (!run_->crossover) {
    if (!run_->method) {
      monitor_.log_activity(
          fmt::format("a factorisation takes {:.3g} Gflop, and the method {:.3g} GB",
                      run_->shape->flops / 1e9, run_->shape->bytes / 1e9));
      run_->method.emplace(*run_->lp, *run_->shape, threads_);
    }
    InteriorPoint& method = *run_->method;
    if (!iterate(method)) return std::nullopt;
    if (!(method.best_error() <= interior::kWorthCrossing)) {
      monitor_.log_activity("no optimum is in sight, so the simplex takes over");
      forget();
      return Guess{};
    }
    run_->lp->write_point(method.best_point(), run_->x);
    run_->lp->write_duals(method.best_duals(), run_->duals);
    run_->method.reset();
    run_->crossover.emplace(simplex_.lend_tableau(), simplex_.problem(), run_->x, run_->duals);
    monitor_.log_activity("crossover");
  }
  if (!run_->crossover->run(job_.budget)) return std::nullopt;
  basis_ = run_->crossover->basis();
  forget();
  return Guess{.basis = BasisView{basis_.columns, basis_.rows}};
}

}  // namespace smm
