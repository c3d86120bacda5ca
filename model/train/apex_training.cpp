#include "model/train/apex_training.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>

#include "core/support/fingerprint.hpp"
#include "core/support/random.hpp"
#include "model/adam.hpp"
#include "model/train/apex_loss.hpp"
#include "ranks/agreement.hpp"

namespace smm {
namespace {

// A batch is as large as leaves so many steps for each epoch, within these limits.
constexpr std::size_t kStepsPerEpoch = 250;
constexpr std::size_t kLeastBatch = 8;
constexpr std::size_t kMostBatch = 32;
constexpr int kMostValidated = 240;
constexpr double kWarmUpSteps = 30.0;
// A sample's gradient is cut to this many times the median length: a few are huge.
constexpr double kLongestGradient = 1.5;
// What a look learns for itself, beside what all of its stage learn together.
constexpr double kOwnShare = 0.3;
// In turn, so that a stage's last round learns to be repeated.
constexpr LookCounts kExtraRounds[] = {{0, 1}, {-1, 0}, {1, 2}, {0, 0}, {0, 1}, {1, 1}, {3, 4}};
// Counts for a sample on which the numbers have run away.
constexpr double kWorstLoss = 2.0;

// One weight's state of Adam.
struct Moments {
  double step(double gradient, std::int64_t steps) {
    return AdamStep{.number = steps, .square_decay = 0.99}.descent(gradient, mean, square);
  }

  double mean = 0.0;
  double square = 0.0;
};

// How fast each weight of a look learns. Those that act on every wall at once must go slowly.
std::array<float, kLookWeights> look_rates(bool scalars_only) {
  constexpr float kSlow = 0.1F;
  std::array<float, kLookWeights> ones;
  ones.fill(scalars_only ? 0.0F : 1.0F);
  auto rates = std::bit_cast<LookWeights>(ones);
  rates.log_step = rates.momentum = rates.force_lead = rates.log_gain = 1.0F;
  rates.violation_lead = rates.forgetting = 2.0F;
  for (float& rate : rates.outputs[1]) rate *= kSlow;
  for (int k = 0; k < kControls; ++k) {
    for (float& rate : rates.controls[k]) rate *= kSlow;
    if (k >= 2) continue;
    std::fill_n(rates.controls[k], kApexSums, kSlow);
    rates.controls[k][kControlInputs - 1] = 3.0F * kSlow;
  }
  return std::bit_cast<std::array<float, kLookWeights>>(rates);
}

using HeadRates = std::array<float, kApexHeads * kScoreWeights>;

// A log weight has a smaller range than a logit.
HeadRates head_rates(bool scalars_only) {
  std::array<ScoreWeights, kApexHeads> heads;
  for (int head = 0; head < kApexHeads; ++head) {
    const float rate = head == kLogWeight ? 0.6F : 2.0F;
    std::array<float, kScoreWeights> all;
    all.fill(scalars_only ? 0.0F : rate);
    heads[head] = std::bit_cast<ScoreWeights>(all);
    std::ranges::fill(heads[head].direct, heads[head].bias = rate);
  }
  return std::bit_cast<HeadRates>(heads);
}

// The sum of the gradients that are finite, in units of their median length.
std::vector<double> robust_sum(std::span<const ApexVerdict> verdicts) {
  std::vector<double> lengths;
  for (const ApexVerdict& verdict : verdicts) {
    const std::vector<float>& g = verdict.gradient;
    const double length = std::sqrt(std::inner_product(g.begin(), g.end(), g.begin(), 0.0));
    lengths.push_back(length > 0.0 ? length : kInfinity);
  }
  std::vector<double> sorted = lengths;
  std::ranges::sort(sorted);
  const double median = sorted[sorted.size() / 2];
  std::vector<double> sum(verdicts.front().gradient.size());
  for (std::size_t k = 0; k < verdicts.size(); ++k) {
    if (std::isinf(lengths[k])) continue;
    const double factor = std::min(1.0 / median, kLongestGradient / lengths[k]);
    for (std::size_t w = 0; w < sum.size(); ++w) sum[w] += factor * verdicts[k].gradient[w];
  }
  return sum;
}

ApexWeights split_weights(std::span<const float> values) {
  constexpr std::size_t kHeadWeights = kApexHeads * kScoreWeights;
  return {values.first(values.size() - kHeadWeights), values.last(kHeadWeights)};
}

// Invariant: values_ holds the looks' weights and then the heads'.
class Optimiser {
 public:
  Optimiser(const ApexWeights& start, int kept_rounds, bool scalars_only)
      : values_(start.looks.begin(), start.looks.end()),
        own_(start.looks.size() + start.score.size()),
        look_rates_(look_rates(scalars_only)),
        head_rates_(head_rates(scalars_only)),
        own_share_(scalars_only ? 0.0 : kOwnShare),
        kept_(kLookWeights * kLooksPerRound * kept_rounds) {
    values_.insert(values_.end(), start.score.begin(), start.score.end());
  }

  ApexWeights weights() const { return split_weights(values_); }
  std::int64_t steps() const { return steps_; }

  void store(ApexProgress& progress) const {
    progress.steps = steps_;
    progress.weights = values_;
    progress.moments.clear();
    for (const auto part : {std::span<const Moments>(own_), std::span<const Moments>(shared_)}) {
      for (const Moments& moments : part)
        progress.moments.insert(progress.moments.end(), {moments.mean, moments.square});
    }
  }

  void restore(const ApexProgress& progress) {
    steps_ = progress.steps;
    values_ = progress.weights;
    auto next = progress.moments.begin();
    for (const auto part : {std::span<Moments>(own_), std::span<Moments>(shared_)}) {
      for (Moments& moments : part) {
        moments.mean = *next++;
        moments.square = *next++;
      }
    }
  }

  void step(std::span<const double> gradient, double rate) {
    const std::size_t end = weights().looks.size();
    ++steps_;
    const std::size_t stage_size = end / kApexStages;
    for (std::size_t s = 0; s < shared_.size(); ++s) {
      const std::size_t k = s % kLookWeights;
      const std::size_t stage = s / kLookWeights * stage_size;
      const std::size_t first = stage + kept_ + k;
      double sum = 0.0;
      for (std::size_t w = first; w < stage + stage_size; w += kLookWeights) sum += gradient[w];
      const double shared = shared_[s].step(sum, steps_);
      for (std::size_t w = first; w < stage + stage_size; w += kLookWeights) {
        const double own = own_share_ * own_[w].step(gradient[w], steps_);
        values_[w] -= static_cast<float>(rate * look_rates_[k] * (shared + own));
      }
    }
    if (kept_ > 0) return;  // The heads must go on suiting the kept rounds.
    for (std::size_t w = end; w < values_.size(); ++w) {
      const double own = own_[w].step(gradient[w], steps_);
      values_[w] -= static_cast<float>(rate * head_rates_[w - end] * own);
    }
  }

 private:
  std::vector<float> values_;
  std::vector<Moments> own_;
  std::array<Moments, kApexStages * kLookWeights> shared_;
  std::array<float, kLookWeights> look_rates_;
  HeadRates head_rates_;
  double own_share_;
  std::size_t kept_;  ///< So many weights at the front of each stage do not learn.
  std::int64_t steps_ = 0;
};

std::vector<ApexSample> batch_of(const ApexSamples& samples, std::span<const int> indices,
                                 std::size_t size) {
  std::vector<ApexSample> batch;
  for (const int index : indices.first(std::min(size, indices.size())))
    batch.push_back(samples.at(index));
  return batch;
}

LookCounts counts_for(int rounds, std::size_t step) {
  const LookCounts& extra = kExtraRounds[step % std::size(kExtraRounds)];
  return {kLooksPerRound * (rounds + extra[kWhole]), kLooksPerRound * (rounds + extra[kFocused])};
}

double mean_loss(const ApexWeights& weights, const ApexSamples& samples,
                 std::span<const int> indices, const LookCounts& counts) {
  double sum = 0.0;
  for (std::size_t first = 0; first < indices.size(); first += kMostBatch) {
    for (const ApexVerdict& verdict :
         judge_looks(weights, batch_of(samples, indices.subspan(first), kMostBatch), counts, false))
      sum += verdict.loss < kWorstLoss ? verdict.loss : kWorstLoss;
  }
  return sum / static_cast<double>(indices.size());
}

// Returns the progress to begin with, and brings the optimiser there.
ApexProgress begin(const ApexProgress& earlier, Optimiser& optimiser) {
  ApexProgress progress;
  optimiser.store(progress);
  progress.best_weights = progress.weights;
  Fingerprint start;
  start.add<float>(progress.weights);
  progress.start = start.text();
  if (earlier.start != progress.start || earlier.weights.size() != progress.weights.size() ||
      earlier.moments.size() != progress.moments.size())
    return progress;
  optimiser.restore(earlier);
  return earlier;
}

}  // namespace

void train_apex(const ApexTrainingJob& job, const ApexSamples& samples, Network& network,
                const Communicator& world) {
  const ApexLesson& lesson = job.lesson;
  const int kept_rounds = ApexWeights::of(network).rounds() - lesson.rounds;
  // A stage may end after any late round, so the counts lie around the middle one.
  const int usual_rounds = kept_rounds > 0 ? kept_rounds + lesson.rounds / 2 + 1 : lesson.rounds;
  Optimiser optimiser(ApexWeights::of(network), kept_rounds, job.scalars_only);
  std::vector<int> indices(samples.size());
  std::iota(indices.begin(), indices.end(), 0);
  const std::span<int> validated =
      std::span(indices).first(std::clamp(samples.size() / 10, 1, kMostValidated));
  const std::span<int> trained = std::span(indices).subspan(validated.size());
  const std::size_t batch_size =
      std::clamp(trained.size() / kStepsPerEpoch, kLeastBatch, kMostBatch);
  const auto epoch_steps =
      static_cast<std::int64_t>((trained.size() + batch_size - 1) / batch_size);
  const auto all_steps = static_cast<double>(lesson.epochs * epoch_steps);

  ApexProgress progress = begin(job.earlier, optimiser);
  if (progress.validations > 0)
    job.on_resume(static_cast<double>(progress.steps) / static_cast<double>(epoch_steps));
  const auto validate = [&] {
    const double loss =
        mean_loss(optimiser.weights(), samples, validated, counts_for(usual_rounds, 0));
    optimiser.store(progress);
    if (loss < progress.least_loss) progress.best_weights = progress.weights;
    progress.least_loss = std::min(progress.least_loss, loss);
    const int epoch = progress.validations++;
    job.save(progress);
    job.on_epoch(epoch, loss);
  };

  if (progress.validations == 0) validate();
  Random random(job.seed);
  for (int epoch = 1; epoch <= lesson.epochs; ++epoch) {
    random.shuffle(trained);  // Also for an epoch that is done: each order builds on the last.
    while (optimiser.steps() < epoch * epoch_steps) {
      if (is_stopping(world, job.should_stop)) {
        optimiser.store(progress);
        job.save(progress);
        throw Stopped();
      }
      const std::size_t first = optimiser.steps() % epoch_steps * batch_size;
      const LookCounts counts = counts_for(usual_rounds, optimiser.steps());
      const std::vector<ApexVerdict> verdicts = judge_looks(
          optimiser.weights(), batch_of(samples, trained.subspan(first), batch_size), counts, true);
      const auto done = static_cast<double>(optimiser.steps());
      const double share = std::min((done + 1.0) / kWarmUpSteps, 1.0 - done / all_steps);
      optimiser.step(robust_sum(verdicts), share * lesson.learning_rate);
      job.on_step(done / all_steps);
    }
    if (progress.validations == epoch) validate();
  }
  set_apex_weights(network, split_weights(progress.best_weights));
}

}  // namespace smm
