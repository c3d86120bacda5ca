// smm generate and smm info, for the dataset of one family.
#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/facts.hpp"
#include "cli/interrupt.hpp"
#include "cli/progress_line.hpp"
#include "cli/recipe/recipe.hpp"
#include "cli/same_inputs.hpp"
#include "cli/text.hpp"
#include "core/io/atomic_file.hpp"
#include "generator/family_labels.hpp"
#include "generator/scenario_source.hpp"
#include "smm/error.hpp"

namespace smm::cli {

void run_generate_family(const GenerateArguments& arguments, const Recipe& recipe) {
  ProgressLine progress(false);
  Scenarios scenarios = scenarios_of(recipe.problems.front(), recipe.seed, recipe.dataset.samples);
  require_writable(arguments.out);
  catch_interrupt();
  FamilyData data = label_scenarios(scenarios, arguments.threads.value_or(0), interrupted,
                                    [&](double done) { progress.show("solving", done); });
  const ScenarioCounts counts = data.counts;
  const std::size_t held_out = held_out_count(scenarios.count);
  write_family_dataset(arguments.out, std::move(data),
                       scenario_arrays(scenarios, scenarios.count - held_out, held_out),
                       recipe.text, recipe.seed);
  progress.say(fmt::format(
      "wrote {}: {} scenarios, the last {} held out, in {:.2f} s; left out are {} infeasible, {} "
      "unbounded and {} without a verdict",
      printable(arguments.out), counts.all, held_out, progress.seconds(), counts.infeasible,
      counts.unbounded, counts.unproven));
}

void run_family_info(const InfoArguments& arguments, const Communicator& world) {
  const ArrayReader file(arguments.file);
  require_same_files(world, "files", {arguments.file});
  if (arguments.sample || !arguments.plot.empty())
    throw Error(arguments.file + ": --sample and --plot have no use with a family's dataset");
  const FamilyData data = read_family_data(file);
  Facts facts;
  facts.add_text("kind", "family dataset");
  facts.add_count("rows", data.shape.rows);
  facts.add_count("columns", data.shape.columns);
  facts.add_count("scenarios", data.counts.all);
  facts.add_count("infeasible", data.counts.infeasible);
  facts.add_count("unbounded", data.counts.unbounded);
  facts.add_count("unproven", data.counts.unproven);
  facts.add_count("held_out", read_scenarios(arguments.file).count);
  facts.add_count("samples", data.size());
  facts.add_count("inputs", data.entries.size());
  facts.add_count("varying_walls", data.walls.size());
  facts.add_count("seed", file.count("seed"));
  if (world.is_leader()) print(arguments.json ? facts.json() : facts.text());
}

}  // namespace smm::cli
