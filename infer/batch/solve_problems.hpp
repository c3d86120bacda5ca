#pragma once

#include <functional>
#include <span>

#include "infer/batch/task_runner.hpp"
#include "smm/solver.hpp"

namespace smm {

/// Called on any thread, with a problem's place, its result and its activities.
using TakeResult = std::function<void(std::size_t, Result, std::vector<double>)>;

/// Solves those that share a matrix and a sense as the scenarios of one family, and the others one
/// by one. Their vectors must be whole and valid. The limits of the options hold for each. Throws
/// Error, with its place, for a problem that is refused.
void solve_problems(std::span<const Problem* const> problems, const Options& options,
                    TaskRunner& runner, const TakeResult& take);

}  // namespace smm
