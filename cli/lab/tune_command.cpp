#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/evaluation/tuning.hpp"
#include "cli/interrupt.hpp"
#include "cli/outputs.hpp"
#include "cli/recipe/recipe.hpp"
#include "cli/same_inputs.hpp"
#include "core/io/atomic_file.hpp"
#include "core/support/progress_line.hpp"
#include "generator/problem_source.hpp"
#include "model/weights_file.hpp"
#include "smm/error.hpp"

namespace smm::cli {

namespace {

constexpr const char* kTuningInputs = "configs, problem files or models";

// Returns the line that sums it up.
std::string tune_in_place(const Recipe& recipe, const TuneArguments& arguments,
                          const Communicator& world, Network& network) {
  const TuningSettings& settings = recipe.tuning;
  const ProblemSource source(recipe.problems, recipe.seed, Purpose::tuning);
  const std::string problems = recipe.text + source.files_fingerprint();
  require_same(world, kTuningInputs, problems);
  ProgressLine progress(!world.is_leader());
  const Resumption resumption{
      checkpoint_path(arguments.out), problems, interrupted,
      [&](int done) { progress.say(fmt::format("resuming after generation {}", done)); }, warn};
  const auto say = [&](const TuningReport& report) {
    progress.say(fmt::format("generation {} of {}: {:.2f} steps, {:.3f} of the edge rule's",
                             report.generation, settings.generations, report.cost,
                             report.cost / report.edge_rule_cost));
  };
  const TunedNetwork tuned = tune(
      network, [&](std::uint64_t number) { return source.draw(number); }, settings, recipe.seed,
      world, arguments.threads.value_or(0), say, resumption);

  network.layers = tuned.layers;
  network.notes["tuning.generations"] = std::to_string(settings.generations);
  network.notes["tuning.best_generation"] = std::to_string(tuned.best.generation);
  network.notes["tuning.seed"] = std::to_string(recipe.seed);
  return fmt::format(
      "{:.2f} steps on {} held-out problems; before tuning {:.2f} steps, the edge rule {:.2f} "
      "steps",
      tuned.best.cost, settings.validation_problems, tuned.first.cost, tuned.best.edge_rule_cost);
}

}  // namespace

void run_tune(const TuneArguments& arguments, const Communicator& world) {
  Recipe recipe = read_recipe(arguments.config);
  Outputs(arguments).protect(recipe);
  recipe.seed = arguments.seed.value_or(recipe.seed);
  Network network = arguments.model.empty() ? shipped_network() : read_network(arguments.model);
  if (!task_of(network.field).is_tunable) {
    throw Error(
        fmt::format("{}: only a model with the face-aligned field can be tuned", arguments.model));
  }
  if (!has_finite_weights(network)) {
    throw Error(fmt::format(
        "{}: some weights are NaN or infinite, which no tuning can mend; train the model again",
        arguments.model));
  }
  require_same(world, kTuningInputs, recipe.text, network);
  if (world.is_leader()) require_writable(arguments.out);

  recipe.tuning.generations = arguments.generations.value_or(recipe.tuning.generations);
  const bool runs = recipe.tuning.generations > 0;
  catch_interrupt();
  const std::string outcome =
      runs ? tune_in_place(recipe, arguments, world, network) : "left as it was";
  if (!world.is_leader()) return;
  write_network(arguments.out, network);
  // Without a run, nothing has looked whose checkpoint this is.
  if (runs) remove_checkpoint(arguments.out);
  print(fmt::format("{}, face network: {}\n", arguments.out, outcome));
}

}  // namespace smm::cli
