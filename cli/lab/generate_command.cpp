#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/outputs.hpp"
#include "cli/recipe/recipe.hpp"
#include "cli/same_inputs.hpp"
#include "cli/text.hpp"
#include "core/io/formats/problem_files.hpp"
#include "core/support/progress_line.hpp"
#include "generator/apex_sampler.hpp"
#include "generator/generate.hpp"
#include "generator/problem_source.hpp"
#include "generator/sampler.hpp"

namespace smm::cli {
namespace {

constexpr const char* kSharedInputs = "configs or problem files";

DatasetHeader header_of(const Recipe& recipe, const ProblemSource& source) {
  const bool names_files = std::any_of(recipe.problems.begin(), recipe.problems.end(),
                                       [](const Family& family) { return !family.path.empty(); });
  return {recipe.field,
          source.max_variables(),
          recipe.seed,
          recipe.text,
          names_files ? std::filesystem::absolute(recipe.path).string() : "",
          source.files_fingerprint()};
}

}  // namespace

void run_generate(const GenerateArguments& arguments, const Communicator& world) {
  Recipe recipe = read_recipe(arguments.config);
  Outputs(arguments).protect(recipe);
  recipe.seed = arguments.seed.value_or(recipe.seed);
  recipe.dataset.samples = arguments.samples.value_or(recipe.dataset.samples);
  require_same(world, kSharedInputs, recipe.text);
  if (recipe.learning) {
    require_same_files(world, kSharedInputs, files_of_problems(recipe.problems.front().path));
    if (world.is_leader()) run_generate_family(arguments, recipe);
    return;
  }
  const ProblemSource source(recipe.problems, recipe.seed, Purpose::training);
  const auto samples = static_cast<double>(recipe.dataset.samples);

  ProgressLine progress(!world.is_leader());
  GenerationJob job;
  job.sampler = [&](std::uint64_t number, Samples& walk) {
    sample_walk(source, number, recipe.field, walk, interrupted);
  };
  job.header = header_of(recipe, source);
  require_same(world, kSharedInputs, job.header.problem_files);
  job.settings = recipe.dataset;
  job.path = arguments.out;
  job.threads = arguments.threads.value_or(0);
  job.on_progress = [&](std::uint64_t done) {
    progress.show("generating", static_cast<double>(done) / samples);
  };
  job.on_resume = [&](std::uint64_t kept) {
    progress.say(fmt::format("resuming with {} samples from a checkpoint", kept));
  };
  job.on_warning = warn;
  job.should_stop = interrupted;
  catch_interrupt();
  const auto add_solved = [&](const ApexLesson& lesson, ApexRounds rounds) {
    if (lesson.problems == 0 || !world.is_leader()) return;
    const std::string activity = fmt::format("solving problems of {} walls", lesson.walls);
    ApexSamples solved =
        sample_apex(lesson.problems, lesson.walls, recipe.seed, job.threads, interrupted,
                    [&](double done) { progress.show(activity, done); });
    job.further.merge(solved.take_arrays(rounds));
  };
  add_solved(recipe.apex.early, ApexRounds::early);
  add_solved(recipe.apex.late, ApexRounds::late);
  const GenerationReport report = generate(job, world);

  if (report.reused_shards > 0) {
    progress.say(fmt::format("kept {} of {} shards from an earlier run", report.reused_shards,
                             report.shards));
  }
  progress.say(fmt::format(
      "wrote {}: {} samples{} in {:.2f} s", printable(arguments.out), recipe.dataset.samples,
      report.shards > 0 ? fmt::format(", {} shards,", report.shards) : "", progress.seconds()));
}

}  // namespace smm::cli
