#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/outputs.hpp"
#include "cli/progress_line.hpp"
#include "cli/same_inputs.hpp"
#include "core/support/atomic_file.hpp"
#include "generator/problem_source.hpp"
#include "lab/recipe/recipe.hpp"
#include "lab/tuning.hpp"
#include "model/weights_file.hpp"
#include "smm/error.hpp"

namespace smm::cli {

namespace {

constexpr const char* kTuningInputs = "configs, problem files or models";

// The tuning of one network.
struct Stage {
  Subject subject;
  const std::vector<Family>& families;
  TuningSettings settings;
  std::string prefix;  // Of its notes.
  std::string name;    // Of its checkpoint, less the ending.
};

std::string cost_text(Subject subject, double cost) {
  return subject == Subject::face ? fmt::format("{:.2f} steps", cost)
                                  : fmt::format("{:.0f} units of work", cost);
}

// Returns the line that sums it up.
std::string run_stage(const Stage& stage, const Recipe& recipe, int threads, const Team& team,
                      Network& network) {
  const ProblemSource source(stage.families, recipe.seed, Purpose::tuning);
  const std::string problems = recipe.text + source.files_fingerprint();
  require_same(team, kTuningInputs, problems);
  ProgressLine progress(!team.is_leader());
  const Resumption resumption{
      checkpoint_path(stage.name), problems, interrupted,
      [&](int done) { progress.say(fmt::format("resuming after generation {}", done)); }, warn};
  const auto say = [&](const TuningReport& report) {
    progress.say(fmt::format("generation {} of {}: {}, {:.3f} of the edge rule's",
                             report.generation, stage.settings.generations,
                             cost_text(stage.subject, report.cost),
                             report.cost / report.edge_rule_cost));
  };
  const TunedNetwork tuned = tune(
      network, stage.subject, [&](std::uint64_t number) { return source.draw(number); },
      stage.settings, recipe.seed, team, threads, say, resumption);

  network.*layers_of(stage.subject) = tuned.layers;
  network.notes[stage.prefix + "tuning.generations"] = std::to_string(stage.settings.generations);
  network.notes[stage.prefix + "tuning.best_generation"] = std::to_string(tuned.best.generation);
  network.notes[stage.prefix + "tuning.seed"] = std::to_string(recipe.seed);
  return fmt::format("{} on {} held-out problems; before tuning {}, the edge rule {}",
                     cost_text(stage.subject, tuned.best.cost), stage.settings.validation_problems,
                     cost_text(stage.subject, tuned.first.cost),
                     cost_text(stage.subject, tuned.best.edge_rule_cost));
}

}  // namespace

void run_tune(const TuneArguments& arguments, const Team& team) {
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
  require_same(team, kTuningInputs, recipe.text, network);
  if (team.is_leader()) require_writable(arguments.out);

  std::vector<Stage> stages{{Subject::face, recipe.problems, recipe.tuning, "", arguments.out}};
  if (!network.pricing.empty()) {
    stages.push_back({Subject::pricing, recipe.pricing.problems, recipe.pricing.tuning, "pricing.",
                      pricing_name(arguments.out)});
  }
  catch_interrupt();
  std::string summary;
  for (Stage& stage : stages) {
    stage.settings.generations = arguments.generations.value_or(stage.settings.generations);
    const std::string outcome =
        stage.settings.generations == 0
            ? "left as it was"
            : run_stage(stage, recipe, arguments.threads.value_or(0), team, network);
    summary += fmt::format("{}, {} network: {}\n", arguments.out,
                           stage.subject == Subject::face ? "face" : "pricing", outcome);
  }
  if (!team.is_leader()) return;
  write_network(arguments.out, network);
  for (const Stage& stage : stages) {
    // A stage that did not run has not looked whose checkpoint this is.
    if (stage.settings.generations > 0) remove_checkpoint(stage.name);
  }
  print(summary);
}

}  // namespace smm::cli
