#include "model/train/train.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#include "core/support/fingerprint.hpp"
#include "core/surface/image/field_text.hpp"
#include "model/apex_weights.hpp"
#include "model/flat_weights.hpp"
#include "model/train/apex_training.hpp"
#include "model/train/batch_stream.hpp"
#include "model/train/checkpoint.hpp"
#include "model/train/learner.hpp"
#include "ranks/agreement.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// What a checkpoint depends on. Not the number of epochs or of ranks: those may change.
std::string fingerprint_of(const TrainingJob& job, DatasetReader& data) {
  Samples first;
  data.read(0, 1, Columns::training, first);
  Fingerprint fingerprint;
  fingerprint.add<float>(first.images);
  fingerprint.add_number(data.size());
  fingerprint.add_number(data.header().seed);
  fingerprint.add_text(data.header().config);
  fingerprint.add<float>(flat_weights(job.start.layers));
  fingerprint.add<int>(hidden_sizes(job.start));
  fingerprint.add_number(job.seed);
  fingerprint.add_number(job.settings.batch_size);
  fingerprint.add_number(job.settings.learning_rate);
  fingerprint.add_number(job.settings.validation_share);
  return fingerprint.text();
}

// Some rounds of the start network, with their problems if they are trained.
struct LookLesson {
  LookLesson(const ApexLesson& lesson, ApexRounds which, const DatasetReader& data)
      : settings(lesson), rounds(which) {
    if (lesson.is_trained()) samples = ApexSamples(ArrayReader(data.path()), which);
  }

  ApexLesson settings;
  ApexRounds rounds;
  ApexSamples samples;
};

// What the looks in a checkpoint depend on besides. Again not the number of epochs.
std::string fingerprint_of(std::span<const LookLesson> lessons, bool scalars_only) {
  Fingerprint fingerprint;
  fingerprint.add_number(scalars_only);
  for (const LookLesson& lesson : lessons) {
    fingerprint.add_number(lesson.settings.rounds);
    fingerprint.add_number(lesson.settings.learning_rate);
    fingerprint.add_number(lesson.samples.size());
    lesson.samples.add_to(fingerprint);
  }
  return fingerprint.text();
}

std::string history_text(const History& history) {
  std::string text = "epoch,training_loss,validation_loss,cosine";
  for (std::size_t k = 0; k < history.size(); ++k) {
    text += fmt::format("\n{},{:.5g},{:.5g},{:.5g}", k + 1, history[k].training_loss,
                        history[k].validation_loss, history[k].cosine);
  }
  return text;
}

// Invariant: between steps, every rank has the same weights.
class Trainer {
 public:
  Trainer(const TrainingJob& job, DatasetReader& data, std::uint64_t training_samples,
          CheckpointFile& file, const Communicator& world)
      : job_(job),
        data_(data),
        world_(world),
        learner_(job.start, world.rank()),
        batch_size_((job.settings.batch_size + world.size() - 1) / world.size()),
        training_samples_(training_samples),
        file_(file),
        progress_(file.progress()) {}

  void run() {
    if (progress_.state.steps > 0) learner_.restore(progress_.state);
    History& history = progress_.history;
    job_.on_start(
        {training_samples_, data_.size() - training_samples_, epochs_done(), learner_.device()});
    while (std::ssize(history) < job_.settings.epochs) {
      fit();
      const Learner::Score score = validate();
      require_finite(score.loss);
      const double loss = progress_.epoch_loss / static_cast<double>(training_samples_);
      history.push_back({static_cast<float>(loss), static_cast<float>(score.loss),
                         static_cast<float>(score.cosine)});
      progress_.epoch_samples = progress_.epoch_loss = 0.0;
      if (best_epoch(history) == history.size()) progress_.best_weights = learner_.state().weights;
      save();
      job_.on_epoch(history);
    }
  }

 private:
  Split side(bool is_validation) const { return {job_.settings.validation_share, is_validation}; }

  double epochs_done() const {
    return static_cast<double>(progress_.history.size()) +
           progress_.epoch_samples / static_cast<double>(training_samples_);
  }

  void save() {
    progress_.state = learner_.state();
    if (progress_.history.empty()) progress_.best_weights = progress_.state.weights;
    file_.save();
  }

  [[noreturn]] void stop() {
    save();
    throw Stopped();
  }

  // The rest of one epoch. The batches that a stopped run has learnt are dealt again, and passed
  // over. A rank that has run out of samples adds zeros.
  void fit() {
    BatchStream stream(data_, side(false), Random(job_.seed, progress_.history.size() + 1), world_);
    // The gradient and these three travel in one reduction.
    std::vector<double> sums(weight_count(job_.start.layers) + 3);
    const std::span<double> gradient(sums.data(), sums.size() - 3);
    double& loss = sums[gradient.size()];
    double& count = sums[gradient.size() + 1];
    double& stop_requests = sums[gradient.size() + 2];
    Samples batch;
    for (double seen = 0.0; seen < static_cast<double>(training_samples_); seen += count) {
      const bool is_new = seen >= progress_.epoch_samples;
      std::fill(sums.begin(), sums.end(), 0.0);
      if (stream.next(batch_size_, batch) && is_new) loss = learner_.gradient(batch, gradient);
      count = static_cast<double>(batch.size());
      stop_requests = job_.should_stop() ? 1.0 : 0.0;
      world_.sum(sums);
      if (count == 0.0) throw Error(fmt::format("{}: it changed while it was read", data_.path()));
      if (is_new) {
        require_finite(loss);
        // By the full size, so that the few samples of a last batch count for no more than others.
        for (double& slope : gradient) slope /= job_.settings.batch_size;
        learner_.step(gradient, learning_rate());
        job_.on_step(epochs_done());
        progress_.epoch_samples = seen + count;
        progress_.epoch_loss += loss;
      }
      if (stop_requests > 0.0) stop();
    }
  }

  Learner::Score validate() {
    BatchStream stream(data_, side(true), Random(job_.seed), world_);
    std::array<double, 2> sums{};
    for (Samples batch; !job_.should_stop() && stream.next(job_.settings.batch_size, batch);) {
      const Learner::Score score = learner_.score(batch);
      sums[0] += score.loss;
      sums[1] += score.cosine;
    }
    if (is_stopping(world_, job_.should_stop)) stop();
    world_.sum(sums);
    const auto count = static_cast<double>(data_.size() - training_samples_);
    return {sums[0] / count, sums[1] / count};
  }

  double learning_rate() const {
    const double angle = std::numbers::pi * epochs_done() / job_.settings.epochs;
    return job_.settings.learning_rate * 0.5 * (1.0 + std::cos(angle));
  }

  void require_finite(double loss) const {
    if (std::isfinite(loss)) return;
    throw Error(
        fmt::format("the loss is not finite: training.learning_rate is too high, or {} "
                    "holds numbers that are not finite",
                    data_.path()));
  }

  const TrainingJob& job_;
  DatasetReader& data_;
  const Communicator& world_;
  Learner learner_;
  std::size_t batch_size_;  // Of this rank.
  std::uint64_t training_samples_;
  CheckpointFile& file_;
  Checkpoint& progress_;  // The file's. Its state is that of the last save.
};

Census count_training_samples(const TrainingJob& job, DatasetReader& data,
                              const Communicator& world) {
  const Census census =
      take_census(data, {job.settings.validation_share, false}, world, job.should_stop);
  if (census.samples == 0 || census.samples == data.size()) {
    throw Error(
        fmt::format("{}: its {} samples come from too few problems to keep some apart "
                    "for validation; generate more",
                    data.path(), data.size()));
  }
  return census;
}

// Adds the lesson's rounds to the network, and trains them.
void teach(const TrainingJob& job, const LookLesson& lesson, CheckpointFile& file, Network& network,
           const Communicator& world) {
  if (lesson.settings.problems == 0) return;
  const ApexRounds rounds = lesson.rounds;
  if (rounds == ApexRounds::early) {
    set_untrained_apex(network, lesson.settings.rounds, job.seed);
  } else {
    add_apex_rounds(network, lesson.settings.rounds);
  }
  if (!lesson.settings.is_trained()) return;
  ApexProgress& saved =
      rounds == ApexRounds::early ? file.progress().early_looks : file.progress().late_looks;
  ApexTrainingJob looks{lesson.settings, job.apex.scalars_only, job.seed, job.should_stop, saved};
  looks.save = [&](const ApexProgress& progress) {
    saved = progress;
    file.save();
  };
  looks.on_resume = [&](double epochs) { job.on_looks_resume(rounds, epochs); };
  looks.on_step = [&](double done) { job.on_looks_step(rounds, done); };
  looks.on_epoch = [&](int epoch, double loss) { job.on_looks_epoch(rounds, epoch, loss); };
  train_apex(looks, lesson.samples, network, world);
}

void require_fit(const TrainingJob& job, const DatasetReader& data) {
  const std::string found = field_text(data.header().field);
  const std::string wanted = field_text(job.start.field);
  if (found != wanted) {
    throw Error(
        fmt::format("{}: the dataset has the field \"{}\", but the config has \"{}\"; "
                    "generate and train with the same [field]",
                    data.path(), found, wanted));
  }
}

}  // namespace

TrainingResult train(const TrainingJob& job, DatasetReader& data, const Communicator& world) {
  // Read first, so that a dataset without these problems is refused before any training.
  const std::array lessons{LookLesson(job.apex.early, ApexRounds::early, data),
                           LookLesson(job.apex.late, ApexRounds::late, data)};
  require_fit(job, data);
  const Census census =
      job.settings.epochs > 0 ? count_training_samples(job, data, world) : Census{};
  TrainingRun run;
  if (!job.checkpoint.empty()) {
    run = {fingerprint_of(job, data), census.content.text(),
           fingerprint_of(lessons, job.apex.scalars_only)};
  }
  CheckpointFile file(job, std::move(run), world);

  TrainingResult result{job.start, {}};
  if (job.settings.epochs > 0) {
    try {
      Trainer(job, data, census.samples, file, world).run();
    } catch (...) {
      rethrow_plainly();
    }
    set_flat_weights(result.network.layers, file.progress().best_weights);
    result.history = file.progress().history;
    result.network.notes["training.best_epoch"] = std::to_string(best_epoch(result.history));
    result.network.notes["training.history"] = history_text(result.history);
    result.network.notes["training.samples"] = std::to_string(data.size());
    result.network.notes["training.data_seed"] = std::to_string(data.header().seed);
  }
  result.network.notes["training.epochs"] = std::to_string(result.history.size());
  result.network.notes["training.seed"] = std::to_string(job.seed);
  for (const LookLesson& lesson : lessons) teach(job, lesson, file, result.network, world);
  return result;
}

}  // namespace smm
