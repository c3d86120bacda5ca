#pragma once

#include "infer/batch/scenario_source.hpp"
#include "infer/batch/task_runner.hpp"
#include "smm/batch.hpp"

namespace smm {

/// The tables over the problem, both of which must outlive it. Throws Error for a wrong shape or
/// index, or a value that is no number; but it leaves off if the runner is stopped.
ScenarioSource source_of(const ScenarioTables& tables, const Problem& problem, TaskRunner& runner);

}  // namespace smm
