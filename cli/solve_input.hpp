// From the arguments of `smm solve` to what a Solver takes. Each function throws Error.
#pragma once

#include <optional>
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

/// What --start asks for. Where it has both a point and a basis, the point is the basis's own.
struct StartRequest {
  std::optional<Start> word = {};
  std::vector<double> point = {};
  std::optional<Basis> basis = {};
};

/// From a JSON result, an MPS basis file, an MTX vector, or a word that names no file.
StartRequest read_start(const std::string& path, const Problem& problem);

}  // namespace smm::cli
