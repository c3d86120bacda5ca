#include "cli/solve_input.hpp"

#include "cli/program.hpp"
#include "model/network.hpp"
#include "smm/error.hpp"

namespace smm::cli {

Problem read_problem_file(const std::string& path, bool relax) {
  return read_problem(path, {.relax = relax, .on_warning = warn});
}

Model read_model_file(const std::string& path) {
  Model model = Model::load(path);
  if (!has_finite_weights(network_of(model))) {
    warn(path +
         ": some weights are NaN or infinite, so the model steers badly or not at all; "
         "verdicts stay right, but train it again");
  }
  return model;
}

Options solver_options(const SolveArguments& arguments) {
  if (arguments.file == "-" && arguments.start == "-") {
    throw Error("the problem and --start cannot both come from standard input");
  }
  Options options;
  options.method = arguments.method;
  options.guide = arguments.guide;
  // A dual walk stays outside the polytope that the picture shows.
  options.walk = arguments.walk.value_or(arguments.plot.empty() ? Walk::automatic : Walk::primal);
  options.fallback = !arguments.no_fallback;
  options.snap = !arguments.literal;
  options.tolerance = arguments.tolerance;
  options.time_limit = arguments.time_limit;
  options.step_limit = arguments.step_limit;
  options.log = arguments.log;
  options.threads = arguments.threads.value_or(1);
  if (!arguments.model.empty()) {
    if (options.guide != Guide::network) {
      throw Error("--model has no use with --guide " + std::string(to_string(options.guide)) +
                  "; leave out one of them");
    }
    options.model = read_model_file(arguments.model);
  }
  if (arguments.literal && !task_of(network_of(options.model).field).snaps) {
    throw Error("--literal needs a --model with a cruciform or hypercubic field");
  }
  return options;
}

}  // namespace smm::cli
