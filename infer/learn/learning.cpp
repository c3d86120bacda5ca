#include "infer/learn/learning.hpp"

#include <cmath>
#include <new>

#include "core/lp/validation.hpp"
#include "core/support/memory.hpp"
#include "infer/batch/learned_core.hpp"
#include "infer/batch/table_source.hpp"
#include "infer/learn/trainer.hpp"

namespace smm {
namespace {

constexpr std::size_t kFewestScenarios = 30;
constexpr std::size_t kMostHeldOut = 400;
// A network is trained for each of these, since a look is worth more on one family than another.
constexpr std::array kTrainedLooks{0, 6, 20};
constexpr std::array kUntrainedLooks{25, 100};
constexpr double kSecondsPerCheckpoint = 30.0;
// Counted work is only an estimate of time, so a model must seem to win by this much.
constexpr double kLeastLead = 1.6;

struct Candidate {
  std::string kind;
  FamilyModel model;
  TrialScore score = {};
};

std::vector<Candidate> untrained_candidates(const FamilyModel& untrained) {
  FamilyModel model;
  model.shape = untrained.shape;
  model.centre = untrained.centre;
  model.core = untrained.core;
  model.gauge = untrained.gauge;
  std::vector<Candidate> candidates;
  if (!model.centre.empty()) candidates.push_back({"core", model});
  if (untrained.walls.empty()) return candidates;
  model = untrained;
  model.inputs = {};
  model.means = model.scales = model.own_gains = {};
  for (const int looks : kUntrainedLooks) {
    model.looks.rates = halpern_rates(looks);
    candidates.push_back({"untrained looks", model});
  }
  return candidates;
}

// Of equal ones, the first.
const Candidate* least_work(std::span<const Candidate> candidates) {
  const auto best =
      std::ranges::min_element(candidates, {}, [](const auto& it) { return it.score.work; });
  return best != candidates.end() && best->score.work < kInfinity ? &*best : nullptr;
}

void describe(const FamilyModel& model, LearningReport& report) {
  report.looks = model.looks.looks();
  for (const int wall : model.core)
    ++(model.centre[wall] == 0 ? report.core_rows : report.core_columns);
}

}  // namespace

SplitScenarios::SplitScenarios(const ScenarioSource& all) : given(all), held_out(all) {
  if (all.count < kFewestScenarios) {
    throw Error(fmt::format("there are {} scenarios, and learning needs at least {}", all.count,
                            kFewestScenarios));
  }
  held_out.count = std::min(all.count / 4, kMostHeldOut);
  given.count -= held_out.count;
  held_out.read = [read = all.read, first = given.count](std::size_t k, ScenarioRoom& room) {
    return read(first + k, room);
  };
}

Learning::Learning(const Problem& problem, const ScenarioSource& held_out,
                   LearningSettings settings, Effort effort)
    : problem_(problem),
      held_out_(held_out.count),
      settings_(std::move(settings)),
      effort_(std::move(effort)),
      trial_(problem, held_out, effort_) {
  if (loop_) effort_.plan_for(loop_->work);
}

Examples Learning::generate(const ScenarioSource& given) const {
  return make_examples(problem_, given, settings_.examples, effort_);
}

std::vector<FamilyModel> Learning::train_networks(const Examples& examples,
                                                  LearningCheckpoint& checkpoint) const {
  double done = 0.0;
  TaskRunner runner = effort_.runner(kTraining, done);
  std::vector<FamilyModel> models;
  if (examples.count() < 2 || examples.untrained.inputs.empty() || settings_.epochs == 0 ||
      !runner.goes_on())
    return models;
  const auto learned =
      LearnedCore::make(problem_.matrix, std::make_shared<PackedFamily>(examples.untrained));
  const Lessons lessons(examples, learned->looks, runner);
  if (lessons.projection.outputs == 0) return models;
  checkpoint.networks.resize(kTrainedLooks.size());
  const double most_work = effort_.work(kTraining) / kTrainedLooks.size();
  const double most_steps =
      1.0 * settings_.epochs * static_cast<double>(examples.count()) / settings_.batch_size;
  double saved_at = effort_.seconds();
  for (std::size_t k = 0; k < kTrainedLooks.size() && runner.goes_on(); ++k) {
    Trainer trainer(
        lessons,
        models.empty() ? lessons.first_model(settings_.hidden, effort_.seed()) : models.back(),
        settings_, kTrainedLooks[k], effort_.seed());
    NetworkProgress& progress = checkpoint.networks[k];
    if (progress.steps > 0) trainer.restore(progress);
    const auto save = [&] {
      if (!checkpoint.save) return;
      progress = trainer.progress();
      checkpoint.save();
      saved_at = effort_.seconds();
    };
    try {
      // Each network has its part of the time that is left. That counts only once half has gone.
      const double began = effort_.seconds();
      const double seconds =
          effort_.seconds_left(kTraining) / static_cast<double>(kTrainedLooks.size() - k);
      while (runner.goes_on()) {
        const double share =
            std::max({static_cast<double>(trainer.steps()) / most_steps, trainer.work() / most_work,
                      2.0 * (effort_.seconds() - began) / seconds - 1.0});
        if (share >= 1.0) break;
        done = (static_cast<double>(k) + share) / kTrainedLooks.size();
        trainer.step(share, runner);
        if (effort_.seconds() > saved_at + kSecondsPerCheckpoint) save();
      }
    } catch (...) {
      save();
      throw;
    }
    save();
    if (trainer.steps() > 0) models.push_back(trainer.model());
  }
  return models;
}

Learned Learning::train(const Examples& examples, LearningCheckpoint& checkpoint) const {
  std::vector<Candidate> candidates = untrained_candidates(examples.untrained);
  const std::size_t untrained = candidates.size();
  for (FamilyModel& model : train_networks(examples, checkpoint))
    candidates.push_back({"network", std::move(model)});
  for (Candidate& each : candidates) {
    each.score = trial_.from_start_of(each.model, static_cast<int>(candidates.size()))
                     .value_or(TrialScore{.work = kInfinity});
  }

  LearningReport report{.kept = "nothing",
                        .scenarios = examples.given + held_out_,
                        .held_out = held_out_,
                        .infeasible = examples.infeasible,
                        .unbounded = examples.unbounded,
                        .examples = examples.count()};
  report.with_model = report.untrained = report.without_model = loop_.value_or(TrialScore{}).timing;
  if (const Candidate* control = least_work(std::span(candidates).first(untrained)))
    report.untrained = control->score.timing;
  FamilyModel model;
  model.shape = examples.untrained.shape;
  const Candidate* const best = least_work(candidates);
  if (loop_ && best != nullptr && kLeastLead * best->score.work < loop_->work) {
    model = best->model;
    model.usual_work = static_cast<float>(best->score.work);
    model.loop_work = static_cast<float>(loop_->work);
    model.least_drift = static_cast<float>(best->score.drift * best->score.work / loop_->work);
    report.kept = best->kind;
    report.with_model = trial_.with(model).value_or(best->score).timing;
    describe(model, report);
  }
  Learned learned{make_model(with_shipped(model)), std::move(report)};
  learned.report.seconds = effort_.seconds();
  return learned;
}

Learned learn(const Problem& problem, const ScenarioTables& scenarios,
              const LearnOptions& options) try {
  const Effort effort(options);
  const Problem valid = validated(problem);
  const TableParts parts = parts_of(scenarios, valid, nullptr);
  TaskRunner runner(1, kInfinity, {});
  const SplitScenarios split(source_of(parts, valid, runner));
  const Learning learning(valid, split.held_out, {}, effort);
  LearningCheckpoint none;
  return learning.train(learning.generate(split.given), none);
} catch (const std::bad_alloc&) {
  fail_for_memory("learn the family");
}

}  // namespace smm
