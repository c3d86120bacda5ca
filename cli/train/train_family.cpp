// smm train, for a config that learns one family.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "cli/commands.hpp"
#include "cli/evaluation/family_trial.hpp"
#include "cli/interrupt.hpp"
#include "cli/progress_line.hpp"
#include "cli/recipe/recipe.hpp"
#include "cli/text.hpp"
#include "core/io/atomic_file.hpp"
#include "model/train/family_fit.hpp"
#include "model/weights_file.hpp"
#include "smm/error.hpp"

namespace smm::cli {
namespace {

// A list of bases holds no more sides than this, which is 16 MB of the model's file.
constexpr std::size_t kMostListedSides = 4'000'000;
// Each shorter list that is tried has so many times fewer bases, down to this many.
constexpr std::size_t kListShrinkage = 3;
constexpr std::size_t kShortList = 300;
// A list that leaves no more than this share of the steps leaves nothing for a fit to gain.
constexpr double kSettledShare = 0.15;
// Margins for with_caution; which is best depends on the family.
constexpr float kCautions[] = {0.0F, 0.5F, 1.0F};
// A smaller gain in time is within the noise of the clock.
constexpr double kLeastGain = 1.05;

// Keeps the model whose solves take the least work.
struct Choice {
  void offer(FamilyModel model, const std::string& kind) {
    const TrialScore score = trial.calibrate(model);
    progress.say(fmt::format("{}: {:.2f} steps a solve; the previous basis {:.2f}", kind,
                             score.steps, trial.previous().steps));
    if (!name.empty() && score.work >= best_score.work) return;
    best = std::move(model);
    best_score = score;
    name = kind;
  }

  const FamilyTrial& trial;
  ProgressLine& progress;
  FamilyModel best = {};
  TrialScore best_score = {};
  std::string name = {};
};

void offer_lists(const FamilyData& data, const Reduction& reduction,
                 std::span<const std::size_t> distinct, Choice& choice) {
  if (cost_count(data) != 0 && cost_count(data) != data.entries.size()) return;
  std::size_t size = std::min(distinct.size(), kMostListedSides / data.walls.size() + 1);
  do {
    choice.offer(best_bound_model(data, reduction, distinct.first(size)),
                 fmt::format("a score for each of {} bases", size));
    size /= kListShrinkage;
  } while (size >= kShortList);
}

std::string report_text(const FamilyReport& report, const ScenarioCounts& counts,
                        double training_seconds) {
  if (report.scenarios == 0) return "No held-out scenario has an optimum, so there is no report.\n";
  std::string text = fmt::format("{:<28}{:>12}{:>12}{:>12}\n",
                                 fmt::format("{} held-out scenarios", report.scenarios),
                                 "median us", "p99 us", "mean steps");
  for (const TrialScore& start : report.starts) {
    text += fmt::format("  {:<26}{:>12.1f}{:>12.1f}{:>12.2f}\n", start.name,
                        1e6 * start.median_seconds, 1e6 * start.p99_seconds, start.steps);
  }
  const TrialScore& chosen = report.starts[FamilyReport::kChosen];
  const TrialScore& previous = report.starts[FamilyReport::kPrevious];
  const TrialScore& plain = report.starts[FamilyReport::kPlain];
  const TrialScore& control = plain.median_seconds < previous.median_seconds ? plain : previous;
  const double gain = control.median_seconds / chosen.median_seconds;
  if (gain < kLeastGain) {
    return text +
           fmt::format("Learning does not help here: the {} is about as quick, or quicker.\n",
                       control.name);
  }
  const double spent = training_seconds + previous.median_seconds * static_cast<double>(counts.all);
  return text + fmt::format(
                    "The model is {:.2f} times as quick as the {}. Learning took about {:.1f} s of "
                    "one core, which is paid back after {:.0f} solves.\n",
                    gain, control.name, spent,
                    std::ceil(spent / (control.median_seconds - chosen.median_seconds)));
}

}  // namespace

void run_train_family(const TrainArguments& arguments, const Recipe& recipe) {
  if (!arguments.plot.empty()) throw Error("--plot has no use with a config that learns a family");
  if (arguments.resume) warn("learning a family keeps no checkpoint; starting anew");
  ProgressLine progress(false);
  const FamilyData data = read_family_data(ArrayReader(arguments.data));
  const Scenarios held_out = read_scenarios(arguments.data);
  require_writable(arguments.out);
  const std::uint64_t seed = arguments.seed.value_or(recipe.seed);
  LearningSettings settings = recipe.learning.value_or(LearningSettings{});
  settings.epochs = arguments.epochs.value_or(settings.epochs);
  catch_interrupt();

  const FamilyTrial trial(held_out, interrupted);
  const std::vector<std::size_t> distinct = distinct_bases(data);
  const Reduction reduction = reduce(data, distinct, seed);
  progress.say(fmt::format("{} samples with {} bases; {} inputs, reduced to {}; {} walls vary",
                           data.size(), distinct.size(), data.entries.size(),
                           reduction.layer.outputs, data.walls.size()));
  const auto fit = [&](int epochs) {
    LearningSettings own = settings;
    own.epochs = epochs;
    return fit_wall_scores(data, reduction, own, seed, interrupted, [&](int epoch, double loss) {
      progress.show(fmt::format("training, loss {:.3f}", loss), 1.0 * epoch / epochs);
    });
  };
  Choice choice{trial, progress};
  if (settings.epochs > 0) offer_lists(data, reduction, distinct, choice);
  if (choice.name.empty() || choice.best_score.steps > kSettledShare * trial.previous().steps) {
    const FamilyModel scores = fit(settings.epochs);
    for (const float margin : kCautions) {
      choice.offer(
          with_caution(scores, margin),
          fmt::format("a score for each wall, {} epochs, caution {}", settings.epochs, margin));
    }
  }
  const double seconds = progress.seconds();

  const FamilyReport report =
      trial.report(choice.best, fit(0), nearest_sample_model(data, reduction));
  Network network = with_shipped(choice.best);
  network.notes = {{"learning.kind", choice.name},
                   {"learning.samples", std::to_string(data.size())},
                   {"learning.seed", std::to_string(seed)}};
  write_network(arguments.out, network);
  progress.say(fmt::format("wrote {}: {}, in {:.1f} s", printable(arguments.out), choice.name,
                           progress.seconds()));
  print(report_text(report, data.counts, seconds));
}

}  // namespace smm::cli
