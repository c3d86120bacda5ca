#include <fmt/core.h>

#include <cmath>

#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/outputs.hpp"
#include "cli/plot/loss_picture.hpp"
#include "cli/recipe/recipe.hpp"
#include "cli/same_inputs.hpp"
#include "cli/text.hpp"
#include "core/io/atomic_file.hpp"
#include "core/support/progress_line.hpp"
#include "datasets/data_fingerprint.hpp"
#include "model/train/train.hpp"
#include "model/weights_file.hpp"

namespace smm::cli {
namespace {

double in_hundredths(double epochs) { return std::floor(epochs * 100) / 100; }

void report_to(ProgressLine& progress, TrainingJob& job) {
  const int epochs = job.settings.epochs;
  const std::size_t weights = weight_count(job.start.layers);
  job.on_start = [&progress, weights](const TrainingPlan& plan) {
    progress.say(fmt::format("training {} weights on {}: {} samples, and {} for validation",
                             weights, plan.device, plan.training_samples, plan.validation_samples));
    if (plan.epochs_done == 0.0) return;
    progress.say(fmt::format("resuming after epoch {:g}", in_hundredths(plan.epochs_done)));
  };
  job.on_step = [&progress, epochs](double done) { progress.show("training", done / epochs); };
  job.on_epoch = [&progress, epochs](const History& history) {
    const EpochRecord& last = history.back();
    progress.say(fmt::format("epoch {}/{}: loss {:.4f}, validation loss {:.4f}, cosine {:.4f}",
                             history.size(), epochs, last.training_loss, last.validation_loss,
                             last.cosine));
  };
  job.on_warning = warn;
}

std::string name_of(ApexRounds rounds) {
  return rounds == ApexRounds::late ? "late looks" : "looks";
}

void report_looks_to(ProgressLine& progress, TrainingJob& job) {
  job.on_looks_resume = [&progress](ApexRounds rounds, double epochs) {
    progress.say(
        fmt::format("{}: resuming after epoch {:g}", name_of(rounds), in_hundredths(epochs)));
  };
  job.on_looks_step = [&progress](ApexRounds rounds, double done) {
    progress.show("training the " + name_of(rounds), done);
  };
  job.on_looks_epoch = [&progress, apex = job.apex](ApexRounds rounds, int epoch, double loss) {
    const int epochs = (rounds == ApexRounds::late ? apex.late : apex.early).epochs;
    progress.say(fmt::format("{}, epoch {}/{}: validation loss {:.4f}", name_of(rounds), epoch,
                             epochs, loss));
  };
}

std::string outcome(const History& history) {
  if (history.empty()) return "the untrained network";
  const std::size_t best = best_epoch(history);
  return fmt::format("epoch {} of {}, validation loss {:.4f}, cosine {:.4f}", best, history.size(),
                     history[best - 1].validation_loss, history[best - 1].cosine);
}

}  // namespace

void run_train(const TrainArguments& arguments, const Communicator& world) {
  const Recipe recipe = read_recipe(arguments.config);
  const Outputs outputs(arguments);
  outputs.protect(recipe);
  require_same(world, "configs", recipe.text);
  if (recipe.learning) {
    require_same_files(world, "datasets", {arguments.data});
    if (world.is_leader()) run_train_family(arguments, recipe);
    return;
  }
  DatasetReader data(arguments.data);
  for (const std::string& file : data.files()) outputs.protect(file, "a part of " + data.path());
  if (world.size() > 1) require_agreement(world, "datasets", spot_fingerprint(data));
  require_writable(arguments.out);
  if (!arguments.plot.empty()) require_writable(arguments.plot);

  TrainingJob job;
  job.seed = arguments.seed.value_or(recipe.seed);
  job.start = untrained_network(recipe.field, recipe.hidden, job.seed);
  job.settings = recipe.training;
  job.apex = recipe.apex;
  for (int* epochs : {&job.settings.epochs, &job.apex.early.epochs, &job.apex.late.epochs})
    *epochs = arguments.epochs.value_or(*epochs);
  if (job.has_epochs()) job.checkpoint = checkpoint_path(arguments.out);
  job.must_resume = arguments.resume;
  ProgressLine progress(!world.is_leader());
  report_to(progress, job);
  report_looks_to(progress, job);
  job.should_stop = interrupted;
  catch_interrupt();

  TrainingResult result = train(job, data, world);
  if (!world.is_leader()) return;
  result.network.notes["training.config"] = recipe.text;
  write_network(arguments.out, result.network);
  if (!job.checkpoint.empty()) remove_checkpoint(arguments.out);
  progress.say(fmt::format("wrote {}: {}, in {:.1f} s", printable(arguments.out),
                           outcome(result.history), progress.seconds()));
  if (!arguments.plot.empty()) write_file(arguments.plot, plot::loss_picture(result.history));
}

}  // namespace smm::cli
