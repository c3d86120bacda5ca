#include <algorithm>
#include <new>

#include "core/support/cores.hpp"
#include "core/support/memory.hpp"
#include "infer/batch/family_solver.hpp"
#include "infer/batch/gpu/pipeline.hpp"
#include "infer/batch/table_source.hpp"
#include "infer/solver_state.hpp"

namespace smm {
namespace {

std::shared_ptr<FamilySolver> make_family_solver(const Solver& solver) {
  Snapshot snapshot = snapshot_of(solver);
  snapshot.options.time_limit = kInfinity;
  snapshot.options.step_limit.reset();
  return std::make_shared<FamilySolver>(solver.problem().matrix, std::move(snapshot));
}

// After an error it is not given back, so that its memory is free.
std::unique_ptr<gpu::Workspace> take_workspace(SolverState& state) {
  std::shared_ptr<gpu::SpareWorkspace>& spare = state.spare_workspace();
  if (!spare) spare = std::make_shared<gpu::SpareWorkspace>();
  if (std::unique_ptr<gpu::Workspace> workspace = spare->exchange(nullptr)) return workspace;
  return std::make_unique<gpu::Workspace>(state.set_up().gpu ? state.set_up().gpu
                                                             : gpu::open_cuda());
}

}  // namespace

Batch Solver::solve_many(const ScenarioTables& scenarios, const BatchOptions& options) try {
  // Asking the system for its cores would cost one small scenario a twentieth.
  const int threads = options.threads         ? *options.threads
                      : scenarios.count() > 1 ? usable_cores()
                                              : 1;
  TaskRunner runner(threads, options.time_limit, options.on_poll);
  std::unique_ptr<gpu::Workspace> workspace =
      options.device == Device::cuda ? take_workspace(*state_) : nullptr;
  Stopwatch stopwatch;
  const TableParts parts = parts_of(scenarios, problem(), workspace.get());
  const ScenarioSource source = source_of(parts, problem(), runner);
  double validating = 0.0;
  stopwatch.add_to(validating);

  const bool stays_on_gpu = std::ranges::any_of(
      parts, [](const TablePart& part) { return part.is_given() && part.table.is_on_gpu; });
  BatchWriter writer(source.count, problem(), options.keep,
                     stays_on_gpu ? workspace.get() : nullptr);
  const AnswerSink sink{.take = [&](const Answer& answer) { writer.write(answer); },
                        .wants_basis = options.keep.basis,
                        .wants_activities = options.keep.activities};
  std::optional<gpu::Pipeline> pipeline;
  Offload offload;
  if (workspace && !options.keep.basis) {
    pipeline.emplace(*workspace, parts, writer, problem().sense, state_->options().tolerance);
    offload = std::bind_front(&gpu::Pipeline::solve, &*pipeline);
  }
  std::shared_ptr<FamilySolver>& family = state_->family();
  if (!family) family = make_family_solver(*this);
  writer.batch.report = family->solve(source, sink, runner, offload);
  writer.batch.report.seconds.validating = validating;
  if (runner.is_stopped()) writer.write_unfinished(runner.reason());
  if (workspace) state_->spare_workspace()->exchange(std::move(workspace));
  return std::move(writer.batch);
} catch (const std::bad_alloc&) {
  state_->family().reset();
  fail_for_memory("solve the scenarios");
}

}  // namespace smm
