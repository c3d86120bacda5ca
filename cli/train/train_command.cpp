#include <fmt/core.h>

#include <cmath>
#include <filesystem>
#include <system_error>

#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/outputs.hpp"
#include "cli/progress_line.hpp"
#include "cli/same_inputs.hpp"
#include "cli/text.hpp"
#include "core/support/atomic_file.hpp"
#include "datasets/data_fingerprint.hpp"
#include "lab/plot/loss_picture.hpp"
#include "lab/recipe/recipe.hpp"
#include "model/apex_weights.hpp"
#include "model/train/apex_training.hpp"
#include "model/train/train.hpp"
#include "model/weights_file.hpp"

namespace smm::cli {
namespace {

namespace fs = std::filesystem;

void choose_checkpoint(const TrainArguments& arguments, const Team& team, TrainingJob& job) {
  std::error_code error;
  if (job.settings.epochs > 0) job.checkpoint = checkpoint_path(arguments.out);
  const bool is_there = team.max(fs::exists(job.checkpoint, error) ? 1.0 : 0.0) > 0.0;
  job.resume = arguments.resume && is_there;
  // No error: a batch script that is queued again can then always pass --resume.
  if (arguments.resume && !is_there) warn("there is no checkpoint to resume; starting anew");
  if (!arguments.resume && is_there) {
    warn(fmt::format("starting anew; --resume would go on from {}", job.checkpoint));
  }
}

void report_to(ProgressLine& progress, TrainingJob& job) {
  const int epochs = job.settings.epochs;
  const std::size_t weights = weight_count(job.start);
  job.on_start = [&progress, weights](const TrainingPlan& plan) {
    progress.say(fmt::format("training {} weights on {}: {} samples, and {} for validation",
                             weights, plan.device, plan.training_samples, plan.validation_samples));
    if (plan.epochs_done == 0.0) return;
    progress.say(
        fmt::format("resuming after epoch {:g}", std::floor(plan.epochs_done * 100) / 100));
  };
  job.on_step = [&progress, epochs](double done) { progress.show("training", done / epochs); };
  job.on_epoch = [&progress, epochs](const History& history) {
    const EpochRecord& last = history.back();
    progress.say(fmt::format("epoch {}/{}: loss {:.4f}, validation loss {:.4f}, cosine {:.4f}",
                             history.size(), epochs, last.training_loss, last.validation_loss,
                             last.cosine));
  };
}

std::string outcome(const History& history) {
  if (history.empty()) return "the untrained network";
  const std::size_t best = best_epoch(history);
  return fmt::format("epoch {} of {}, validation loss {:.4f}, cosine {:.4f}", best, history.size(),
                     history[best - 1].validation_loss, history[best - 1].cosine);
}

// A lesson of the start network with its problems, so that a dataset without them is refused before
// any training.
class Course {
 public:
  Course(const TrainArguments& arguments, const ApexSettings& settings, ApexRounds rounds)
      : name_(rounds == ApexRounds::late ? "late looks" : "looks"),
        job_{rounds == ApexRounds::late ? settings.late : settings.early, settings.scalars_only} {
    ApexLesson& lesson = job_.lesson;
    lesson.epochs = arguments.epochs.value_or(lesson.epochs);
    if (lesson.problems > 0 && lesson.epochs > 0)
      samples_ = ApexSamples(ArrayReader(arguments.data), rounds);
  }

  void teach(Network& network, std::uint64_t seed, ProgressLine& progress, const Team& team) const {
    if (samples_.size() == 0) return;
    const std::string activity = "training the " + name_;
    ApexTrainingJob job = job_;
    job.seed = seed;
    job.should_stop = interrupted;
    job.on_step = [&](double done) { progress.show(activity, done); };
    job.on_epoch = [&](int epoch, double loss) {
      progress.say(fmt::format("{}, epoch {}/{}: validation loss {:.4f}", name_, epoch,
                               job.lesson.epochs, loss));
    };
    train_apex(job, samples_, network, team);
  }

 private:
  std::string name_;
  ApexTrainingJob job_;
  ApexSamples samples_;
};

}  // namespace

void run_train(const TrainArguments& arguments, const Team& team) {
  const Recipe recipe = read_recipe(arguments.config);
  const Outputs outputs(arguments);
  outputs.protect(recipe);
  if (recipe.learning) {
    if (team.is_leader()) run_train_family(arguments, recipe);
    return;
  }
  DatasetReader data(arguments.data);
  for (const std::string& file : data.files()) outputs.protect(file, "a part of " + data.path());
  require_same(team, "configs", recipe.text);
  if (team.size() > 1) require_agreement(team, "datasets", spot_fingerprint(data));
  require_writable(arguments.out);
  if (!arguments.plot.empty()) require_writable(arguments.plot);

  const ApexSettings& apex = recipe.apex;
  const Course early(arguments, apex, ApexRounds::early);
  const Course late(arguments, apex, ApexRounds::late);

  TrainingJob job;
  job.seed = arguments.seed.value_or(recipe.seed);
  job.start = untrained_network(recipe.field, recipe.hidden, job.seed);
  if (recipe.pricing.hidden > 0)
    job.start.pricing = untrained_pricing(recipe.pricing.hidden, job.seed);
  job.settings = recipe.training;
  job.settings.epochs = arguments.epochs.value_or(job.settings.epochs);
  choose_checkpoint(arguments, team, job);
  ProgressLine progress(!team.is_leader());
  report_to(progress, job);
  job.should_stop = interrupted;
  catch_interrupt();

  TrainingResult result = train(job, data, team);
  if (apex.early.problems > 0) set_untrained_apex(result.network, apex.early.rounds, job.seed);
  early.teach(result.network, job.seed, progress, team);
  if (apex.late.problems > 0) add_apex_rounds(result.network, apex.late.rounds);
  late.teach(result.network, job.seed, progress, team);
  if (!team.is_leader()) return;
  result.network.notes["training.config"] = recipe.text;
  write_network(arguments.out, result.network);
  if (!job.checkpoint.empty()) remove_checkpoint(arguments.out);
  progress.say(fmt::format("wrote {}: {}, in {:.1f} s", printable(arguments.out),
                           outcome(result.history), progress.seconds()));
  if (!arguments.plot.empty()) write_file(arguments.plot, plot::loss_picture(result.history));
}

}  // namespace smm::cli
