#include "model/train/train.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#include "core/image/field_text.hpp"
#include "core/support/fingerprint.hpp"
#include "model/train/batch_stream.hpp"
#include "model/train/checkpoint.hpp"
#include "model/train/flat_weights.hpp"
#include "model/train/learner.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// All that a checkpoint depends on. Not the number of epochs or of ranks: those may change.
std::string fingerprint_of(const TrainingJob& job, DatasetReader& data) {
  Samples first;
  data.read(0, 1, Columns::training, first);
  Fingerprint fingerprint;
  fingerprint.add<float>(first.images);
  fingerprint.add_number(data.size());
  fingerprint.add_number(data.header().seed);
  fingerprint.add_text(data.header().config);
  fingerprint.add<float>(flat_weights(job.start));
  fingerprint.add<int>(hidden_sizes(job.start));
  fingerprint.add_number(job.seed);
  fingerprint.add_number(job.settings.batch_size);
  fingerprint.add_number(job.settings.learning_rate);
  fingerprint.add_number(job.settings.validation_share);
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
  Trainer(const TrainingJob& job, DatasetReader& data, const Team& team)
      : job_(job),
        data_(data),
        team_(team),
        learner_(job.start, team.rank()),
        batch_size_((job.settings.batch_size + team.size() - 1) / team.size()),
        training_samples_(count_samples(data, side(false), team)) {
    if (training_samples_ == 0 || training_samples_ == data.size()) {
      throw Error(
          fmt::format("{}: its {} samples come from too few problems to keep some apart "
                      "for validation; generate more",
                      data.path(), data.size()));
    }
  }

  Checkpoint run() {
    const std::string run = fingerprint_of(job_, data_);
    Checkpoint progress = job_.resume ? resume(run) : Checkpoint{};
    History& history = progress.history;
    job_.on_start(
        {training_samples_, data_.size() - training_samples_, history.size(), learner_.device()});
    while (std::ssize(history) < job_.settings.epochs) {
      const double loss = fit(history.size());
      const Learner::Score score = validate();
      require_finite(score.loss);
      history.push_back({static_cast<float>(loss), static_cast<float>(score.loss),
                         static_cast<float>(score.cosine)});
      progress.state = learner_.state();
      if (best_epoch(history) == history.size()) progress.best_weights = progress.state.weights;
      if (team_.is_leader() && !job_.checkpoint.empty()) {
        write_checkpoint(job_.checkpoint, progress, run);
      }
      job_.on_epoch(history);
    }
    return progress;
  }

 private:
  Split side(bool is_validation) const { return {job_.settings.validation_share, is_validation}; }

  Checkpoint resume(const std::string& run) {
    Checkpoint checkpoint = read_checkpoint(job_.checkpoint, run, weight_count(job_.start));
    const auto steps = static_cast<double>(checkpoint.state.steps);
    if (team_.max(steps) != steps) {
      throw Error(fmt::format("{}: the ranks see different checkpoints here", job_.checkpoint));
    }
    learner_.restore(checkpoint.state);
    return checkpoint;
  }

  // One epoch; returns its mean loss. A rank that has run out of samples adds zeros.
  double fit(std::size_t epoch) {
    BatchStream stream(data_, side(false), Random(job_.seed, epoch + 1), team_);
    // The gradient, the loss and the count of samples travel in one reduction.
    std::vector<double> sums(weight_count(job_.start) + 2);
    const std::span<double> gradient(sums.data(), sums.size() - 2);
    double& loss = sums[gradient.size()];
    double& count = sums.back();
    const auto total = static_cast<double>(training_samples_);
    double total_loss = 0.0;
    Samples batch;
    for (double seen = 0.0; seen < total; seen += count) {
      std::fill(sums.begin(), sums.end(), 0.0);
      if (stream.next(batch_size_, batch)) loss = learner_.gradient(batch, gradient);
      count = static_cast<double>(batch.size());
      team_.sum(sums);
      if (count == 0.0) throw Error(fmt::format("{}: it changed while it was read", data_.path()));
      require_finite(loss);
      total_loss += loss;
      // By the full size, so that the few samples of a last batch count for no more than others.
      for (double& slope : gradient) slope /= job_.settings.batch_size;
      const double epochs_done = static_cast<double>(epoch) + seen / total;
      learner_.step(gradient, learning_rate(epochs_done));
      job_.on_step(epochs_done);
    }
    return total_loss / total;
  }

  Learner::Score validate() {
    BatchStream stream(data_, side(true), Random(job_.seed), team_);
    std::array<double, 2> sums{};
    for (Samples batch; stream.next(job_.settings.batch_size, batch);) {
      const Learner::Score score = learner_.score(batch);
      sums[0] += score.loss;
      sums[1] += score.cosine;
    }
    team_.sum(sums);
    const auto count = static_cast<double>(data_.size() - training_samples_);
    return {sums[0] / count, sums[1] / count};
  }

  double learning_rate(double epochs_done) const {
    const double angle = std::numbers::pi * epochs_done / job_.settings.epochs;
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
  const Team& team_;
  Learner learner_;
  std::size_t batch_size_;  // Of this rank.
  std::uint64_t training_samples_;
};

}  // namespace

TrainingResult train(const TrainingJob& job, DatasetReader& data, const Team& team) {
  const std::string found = field_text(data.header().field);
  const std::string wanted = field_text(job.start.field);
  if (found != wanted) {
    throw Error(
        fmt::format("{}: the dataset has the field \"{}\", but the config has \"{}\"; "
                    "generate and train with the same [field]",
                    data.path(), found, wanted));
  }
  TrainingResult result{job.start, {}};
  if (job.settings.epochs > 0) {
    Checkpoint end = Trainer(job, data, team).run();
    set_flat_weights(result.network, end.best_weights);
    result.history = std::move(end.history);
    result.network.notes["training.best_epoch"] = std::to_string(best_epoch(result.history));
    result.network.notes["training.history"] = history_text(result.history);
    result.network.notes["training.samples"] = std::to_string(data.size());
    result.network.notes["training.data_seed"] = std::to_string(data.header().seed);
  }
  result.network.notes["training.epochs"] = std::to_string(result.history.size());
  result.network.notes["training.seed"] = std::to_string(job.seed);
  return result;
}

}  // namespace smm
