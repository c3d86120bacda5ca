#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/progress_line.hpp"
#include "cli/same_inputs.hpp"
#include "core/support/atomic_file.hpp"
#include "generator/problem_source.hpp"
#include "lab/recipe/recipe.hpp"
#include "lab/tuning.hpp"
#include "model/weights_file.hpp"
#include "smm/error.hpp"

namespace smm::cli {

void run_tune(const TuneArguments& arguments, const Team& team) {
  const Recipe recipe = read_recipe(arguments.config);
  const Network given = arguments.model.empty() ? shipped_network() : read_network(arguments.model);
  if (!task_of(given.field).is_tunable) {
    throw Error(
        fmt::format("{}: only a model with the face-aligned field can be tuned", arguments.model));
  }
  if (!has_finite_weights(given)) {
    throw Error(fmt::format(
        "{}: some weights are NaN or infinite, which no tuning can mend; train the model again",
        arguments.model));
  }
  TuningSettings settings = recipe.tuning;
  settings.generations = arguments.generations.value_or(settings.generations);
  const std::uint64_t seed = arguments.seed.value_or(recipe.seed);
  const ProblemSource source(recipe.problems, seed, Purpose::tuning);
  const std::string problems = recipe.text + source.files_fingerprint();
  require_same(team, "configs, problem files or models", problems, given);
  if (team.is_leader()) require_writable(arguments.out);

  ProgressLine progress(!team.is_leader());
  const Resumption resumption{
      checkpoint_path(arguments.out), problems, interrupted,
      [&](int done) { progress.say(fmt::format("resuming after generation {}", done)); }, warn};
  catch_interrupt();
  TunedNetwork tuned = tune(
      given, [&](std::uint64_t number) { return source.draw(number); }, settings, seed, team,
      arguments.threads.value_or(0),
      [&](const TuningReport& report) {
        progress.say(fmt::format("generation {} of {}: {:.2f} steps, {:.3f} of the edge rule's",
                                 report.generation, settings.generations, report.steps,
                                 report.steps / report.edge_rule_steps));
      },
      resumption);
  if (!team.is_leader()) return;

  tuned.network.notes["tuning.generations"] = std::to_string(settings.generations);
  tuned.network.notes["tuning.best_generation"] = std::to_string(tuned.best.generation);
  tuned.network.notes["tuning.seed"] = std::to_string(seed);
  write_network(arguments.out, tuned.network);
  remove_checkpoint(arguments.out);
  print(fmt::format(
      "{}: {:.2f} steps on {} held-out problems; before tuning {:.2f}, the edge rule {:.2f}\n",
      arguments.out, tuned.best.steps, settings.validation_problems, tuned.first.steps,
      tuned.best.edge_rule_steps));
}

}  // namespace smm::cli
