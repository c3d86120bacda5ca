#pragma once

#include "infer/batch/scenario_source.hpp"
#include "infer/batch/table_part.hpp"
#include "infer/batch/task_runner.hpp"

namespace smm {

/// The parts over the problem, all of which must outlive it. Throws Error for a wrong shape or
/// index, or a value that is no number; but it leaves off if the runner is stopped.
ScenarioSource source_of(const TableParts& parts, const Problem& problem, TaskRunner& runner);

}  // namespace smm
