// smm train, for a config that learns one family.
#include <fmt/core.h>

#include <filesystem>

#include "cli/commands.hpp"
#include "cli/learning_progress.hpp"
#include "cli/recipe/recipe.hpp"
#include "cli/text.hpp"
#include "cli/train/family_checkpoint.hpp"
#include "core/io/atomic_file.hpp"
#include "core/support/fingerprint.hpp"
#include "generator/family_examples.hpp"
#include "infer/learn/learning.hpp"
#include "smm/error.hpp"

namespace smm::cli {
namespace {

Examples examples_in(const ArrayReader& file, FamilyData data, const Scenarios& held_out,
                     const Learning& learning) {
  if (data.model.empty()) {
    const Scenarios given = scenarios_of_samples(file);
    return learning.generate(source_of(given));
  }
  try {
    return as_examples(std::move(data), held_out);
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", file.path(), error.what()));
  }
}

std::string fingerprint_of(const Examples& examples, const LearningSettings& settings,
                           std::uint64_t seed) {
  Fingerprint run;
  run.add<float>(examples.inputs);
  run.add<std::int8_t>(examples.sides);
  run.add<int>(settings.hidden);
  run.add_number(settings.epochs);
  run.add_number(settings.batch_size);
  run.add_number(settings.learning_rate);
  run.add_number(seed);
  return run.text();
}

std::vector<NetworkProgress> resume(const std::string& path, const std::string& run, bool must) {
  if (std::error_code absent; !std::filesystem::exists(path, absent)) return {};
  try {
    return read_family_checkpoint(path, run);
  } catch (const Error& error) {
    if (must) throw Error(fmt::format("{}; leave out --resume to start anew", error.what()));
    warn(set_aside(path, error.what()));
    return {};
  }
}

}  // namespace

void run_train_family(const TrainArguments& arguments, const Recipe& recipe) {
  if (!arguments.plot.empty()) throw Error("--plot has no use with a config that learns a family");
  ProgressLine progress(false);
  const ArrayReader file(arguments.data);
  FamilyData data = read_family_data(file);
  const Scenarios held_out = read_scenarios(arguments.data);
  const ScenarioSource source = source_of(held_out);
  require_writable(arguments.out);
  const std::uint64_t seed = arguments.seed.value_or(recipe.seed);
  LearningSettings settings = recipe.learning.value_or(LearningSettings{});
  settings.epochs = arguments.epochs.value_or(settings.epochs);
  catch_interrupt();

  const Learning learning(
      held_out.problem, source, settings,
      Effort(
          {.seed = seed, .on_progress = shown_on(progress), .spent_seconds = progress.seconds()}));
  const Examples examples = examples_in(file, std::move(data), held_out, learning);
  const std::string path = checkpoint_path(arguments.out);
  const std::string run = fingerprint_of(examples, settings, seed);
  LearningCheckpoint checkpoint{resume(path, run, arguments.resume)};
  if (!checkpoint.networks.empty()) progress.say("resuming from " + printable(path));
  if (!path.empty())
    checkpoint.save = [&] { write_family_checkpoint(path, checkpoint.networks, run); };
  const Learned learned = learning.train(examples, checkpoint);
  learned.model.save(arguments.out);
  remove_checkpoint(arguments.out);
  progress.say(fmt::format("wrote {} in {:.1f} s", printable(arguments.out), progress.seconds()));
  print(to_string(learned.report));
}

}  // namespace smm::cli
