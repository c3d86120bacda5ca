// From the arguments of `smm solve` to what a Solver takes. Each function throws Error.
#pragma once

#include <string>
#include <vector>

#include "cli/arguments.hpp"
#include "smm/problem.hpp"
#include "smm/solver.hpp"

namespace smm::cli {

/// read_problem, with its warnings on standard error.
Problem read_problem_file(const std::string& path, bool relax);

/// Model::load, with a warning for weights that are not finite.
Model read_model_file(const std::string& path);

/// Loads the model, and refuses flags that contradict each other. Leaves on_step empty.
Options solver_options(const SolveArguments& arguments);

/// One value per column, from the "x" of a JSON result or from an MTX vector.
std::vector<double> read_start(const std::string& path, const Problem& problem);

}  // namespace smm::cli
