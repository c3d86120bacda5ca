#include <fmt/core.h>

#include <new>

#include "core/lp/validation.hpp"
#include "core/simplex/basis_gradient.hpp"
#include "core/support/cores.hpp"
#include "core/support/memory.hpp"
#include "infer/batch/task_runner.hpp"
#include "infer/solver_state.hpp"
#include "smm/error.hpp"

namespace smm {

Gradients Solver::gradients(std::span<const Basis> bases, std::span<const double> weights,
                            std::optional<int> threads) const try {
  const std::size_t columns = problem().cost.size();
  require_finite(weights, bases.size() * columns, "weights");
  for (std::size_t k = 0; k < bases.size(); ++k) {
    if (columns > 0 && bases[k].columns.empty())
      throw Error(fmt::format("bases[{}] is empty, as for a scenario without an optimum", k));
    validate(bases[k], problem());
  }
  const auto& poll = state_->options().on_poll;
  TaskRunner runner(threads ? *threads : usable_cores(), kInfinity,
                    [&](std::size_t) { return !poll || poll({}); });
  Gradients found{{bases.size(), columns}, {bases.size(), problem().row_lower.size()}};
  std::vector<std::unique_ptr<BasisGradient>> workers(runner.threads());
  runner.run(bases.size(), [&](std::size_t k, int thread) {
    if (!workers[thread]) workers[thread] = std::make_unique<BasisGradient>(problem());
    Budget budget = runner.budget();
    workers[thread]->write(bases[k], weights.subspan(k * columns, columns), found.by_bounds[k],
                           found.by_sides[k], budget);
  });
  if (runner.is_stopped()) throw Error("the gradients were interrupted");
  return found;
} catch (const std::bad_alloc&) {
  fail_for_memory("find the gradients");
}

}  // namespace smm
