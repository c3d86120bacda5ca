// smm generate and smm info, for the dataset of one family.
#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/facts.hpp"
#include "cli/learning_progress.hpp"
#include "cli/recipe/recipe.hpp"
#include "cli/same_inputs.hpp"
#include "cli/text.hpp"
#include "core/io/atomic_file.hpp"
#include "generator/family_examples.hpp"
#include "generator/scenario_source.hpp"
#include "infer/learn/learning.hpp"
#include "smm/error.hpp"

namespace smm::cli {

void run_generate_family(const GenerateArguments& arguments, const Recipe& recipe) {
  ProgressLine progress(false);
  const Scenarios scenarios =
      scenarios_of(recipe.problems.front(), recipe.seed, recipe.dataset.samples);
  const SplitScenarios split(source_of(scenarios));
  require_writable(arguments.out);
  catch_interrupt();
  LearnOptions options{.seed = recipe.seed, .on_progress = shown_on(progress)};
  if (arguments.threads.value_or(0) > 0) options.threads = arguments.threads;
  const Learning learning(scenarios.problem, split.held_out,
                          recipe.learning.value_or(LearningSettings{}), Effort(options));
  FamilyData data = as_data(learning.generate(split.given), split.held_out.count);
  const std::string summary = fmt::format(
      "{} examples from {} scenarios, of which the last {} are held out, {} were infeasible and {} "
      "unbounded",
      data.samples, data.scenarios, split.held_out.count, data.infeasible, data.unbounded);
  write_family_dataset(arguments.out, std::move(data),
                       scenario_arrays(scenarios, split.given.count, split.held_out.count),
                       recipe.text, recipe.seed);
  progress.say(fmt::format("wrote {} in {:.2f} s: {}", printable(arguments.out), progress.seconds(),
                           summary));
}

void run_family_info(const InfoArguments& arguments, const Communicator& world) {
  const ArrayReader file(arguments.file);
  require_same_files(world, "files", {arguments.file});
  if (arguments.sample || !arguments.plot.empty())
    throw Error(arguments.file + ": --sample and --plot have no use with a family's dataset");
  const FamilyData data = read_family_data(file);
  const Scenarios held_out = read_scenarios(arguments.file);
  const std::uint64_t samples = std::max<std::uint64_t>(data.samples, 1);
  Facts facts;
  facts.add_text("kind", "family dataset");
  facts.add_count("rows", held_out.layout().rows);
  facts.add_count("columns", held_out.layout().columns);
  facts.add_count("scenarios", data.scenarios);
  facts.add_count("infeasible", data.infeasible);
  facts.add_count("unbounded", data.unbounded);
  facts.add_count("held_out", held_out.count);
  facts.add_count("samples", data.samples);
  facts.add_count("inputs", data.inputs.size() / samples);
  facts.add_count("varying_walls", data.labels.size() / samples);
  facts.add_count("seed", file.count("seed"));
  if (world.is_leader()) print(arguments.json ? facts.json() : facts.text());
}

}  // namespace smm::cli
