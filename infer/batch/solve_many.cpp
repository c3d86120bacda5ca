#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <new>

#include "core/lp/kept_vectors.hpp"
#include "core/support/cores.hpp"
#include "core/support/memory.hpp"
#include "infer/batch/family_solver.hpp"
#include "infer/batch/table_source.hpp"
#include "infer/solver_state.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// Until a scenario is finished, its status is `interrupted`.
Batch make_batch(std::size_t count, const Matrix& matrix, const Keep& keep) {
  double numbers = 0.0;
  for (const KeptVector& kind : kKeptVectors)
    numbers += keep.*kind.is_kept ? kind.length(matrix) : 0;
  if (const double bytes = sizeof(double) * (numbers + 3.0) * static_cast<double>(count);
      !fits_in_memory(bytes)) {
    throw Error(fmt::format(
        "the answers to {} scenarios need {:.1f} GB, and {:.1f} GB are available; keep fewer "
        "vectors, or send fewer scenarios at a time",
        count, bytes / 1e9, memory_limit() / 1e9));
  }
  Batch batch;
  batch.status.assign(count, Status::interrupted);
  batch.objective.assign(count, std::numeric_limits<double>::quiet_NaN());
  batch.steps.resize(count);
  for (const KeptVector& kind : kKeptVectors) {
    if (keep.*kind.is_kept) batch.*kind.vectors = Vectors(count, kind.length(matrix));
  }
  return batch;
}

void write_answer(const Answer& answer, double offset, Batch& batch) {
  const auto& [scenario, result, activities, steps] = answer;
  const auto write = [k = scenario](std::span<const double> values, Vectors& kept) {
    if (kept.count() == 0) return;
    if (values.empty()) {
      kept.mark_absent(k, k + 1);
    } else {
      std::ranges::copy(values, kept[k].begin());
    }
  };
  batch.status[scenario] = result.status;
  batch.objective[scenario] = result.objective + offset + 0.0;  // Not -0.
  batch.steps[scenario] = steps;
  write(result.x, batch.x);
  write(result.duals, batch.duals);
  write(result.reduced_costs, batch.reduced_costs);
  write(activities, batch.activities);
  write(result.farkas, batch.farkas);
  write(result.ray, batch.ray);
}

void write_unfinished(Status reason, Batch& batch) {
  const std::size_t count = batch.status.size();
  for (std::size_t first = 0, end = 0; first < count; first = ++end) {
    for (; end < count && batch.status[end] == Status::interrupted; ++end)
      batch.status[end] = reason;
    for (const KeptVector& kind : kKeptVectors) {
      if ((batch.*kind.vectors).count() > 0) (batch.*kind.vectors).mark_absent(first, end);
    }
  }
}

}  // namespace

Batch Solver::solve_many(const ScenarioTables& scenarios, const BatchOptions& options) try {
  TaskRunner runner(options.threads ? *options.threads : usable_cores(), options.time_limit,
                    options.on_poll);
  Stopwatch stopwatch;
  const ScenarioSource source = source_of(scenarios, problem(), runner);
  double validating = 0.0;
  stopwatch.add_to(validating);

  Batch batch = make_batch(source.count, problem().matrix, options.keep);
  std::shared_ptr<FamilySolver>& family = state_->family();
  if (!family) {
    Snapshot snapshot = snapshot_of(*this);
    snapshot.options.time_limit = kInfinity;
    snapshot.options.step_limit.reset();
    family = std::make_shared<FamilySolver>(problem().matrix, std::move(snapshot));
  }
  const AnswerSink sink{
      .take = [&](const Answer& answer) { write_answer(answer, problem().offset, batch); },
      .wants_activities = options.keep.activities};
  batch.report = family->solve(source, sink, runner);
  batch.report.seconds.validating = validating;
  if (runner.is_stopped()) write_unfinished(runner.reason(), batch);
  return batch;
} catch (const std::bad_alloc&) {
  state_->family().reset();
  fail_for_memory("solve the scenarios");
}

}  // namespace smm
