#include "infer/learn/trainer.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/support/random.hpp"
#include "infer/learn/components.hpp"
#include "model/adam.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

using RowMajor = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

constexpr std::size_t kAnalysedExamples = 600;
constexpr double kExplainedShare = 0.9999;
constexpr int kMostComponents = 128;
// Of the learning rate, for weights that many others add to.
constexpr float kSlower = 0.3F;
constexpr std::size_t kShards = 8;
constexpr double kWarmUpShare = 0.03;
// A gradient is cut to this length, so that one wild batch does not stop Adam for long.
constexpr double kLongestGradient = 1.0;
// Cycles: of each weight in a step, and in each example; and of the looks both ways, for one of the
// way forward.
constexpr double kDescentWork = 4.0;
constexpr double kTrainedWeightWork = 0.5;
constexpr double kBothWays = 2.5;

Eigen::Map<RowMajor> weights_of(Layer& layer) {
  return {layer.weights.data(), layer.outputs, layer.inputs};
}

Eigen::Map<Eigen::VectorXf> vector_of(std::vector<float>& values) {
  return {values.data(), std::ssize(values)};
}

void standardise(const Examples& examples, std::size_t example, std::span<float> inputs) {
  const FamilyModel& model = examples.untrained;
  const float* const given = examples.inputs.data() + example * inputs.size();
  for (std::size_t k = 0; k < inputs.size(); ++k)
    inputs[k] = standardised(given[k], model.means[k], model.scales[k]);
}

// A column for each of the next examples.
Eigen::MatrixXf standard_inputs(const Examples& examples, std::size_t first) {
  const std::size_t size = examples.untrained.inputs.size();
  Eigen::MatrixXf inputs(size, std::min(kAnalysedExamples, examples.count() - first));
  for (Eigen::Index k = 0; k < inputs.cols(); ++k)
    standardise(examples, first + k, {inputs.col(k).data(), size});
  return inputs;
}

}  // namespace

Lessons::Lessons(const Examples& given, const LookMatrix& look_matrix, TaskRunner& runner)
    : examples(given), matrix(look_matrix) {
  const auto size = std::ssize(examples.untrained.inputs);
  const Components found = principal_components(standard_inputs(examples, 0).cast<double>());
  const Eigen::Index most = std::min<Eigen::Index>(kMostComponents, found.variances.size());
  Eigen::Index count = 0;
  for (double left = kExplainedShare * found.variances.sum(); left > 0.0 && count < most;)
    left -= found.variances[count++];
  // Half way to whitening: the weak components count, but less.
  const Eigen::ArrayXd variances = found.variances.head(count);
  Eigen::ArrayXd scales = variances.sqrt().rsqrt();
  scales /= std::sqrt((scales.square() * variances).sum() / static_cast<double>(count));
  projection = {static_cast<int>(size), static_cast<int>(count), std::vector<float>(size * count),
                std::vector<float>(count)};
  weights_of(projection) =
      (found.axes.leftCols(count) * scales.matrix().asDiagonal()).transpose().cast<float>();
  components.resize(count, static_cast<Eigen::Index>(examples.count()));
  runner.run(
      (examples.count() + kAnalysedExamples - 1) / kAnalysedExamples, [&](std::size_t k, int) {
        const Eigen::MatrixXf inputs = standard_inputs(examples, k * kAnalysedExamples);
        components.middleCols(static_cast<Eigen::Index>(k * kAnalysedExamples), inputs.cols())
            .noalias() = weights_of(projection) * inputs;
      });
}

FamilyModel Lessons::first_model(std::span<const int> hidden, std::uint64_t seed) const {
  FamilyModel model = examples.untrained;
  model.layers = untrained_layers(projection.outputs, hidden, model.places(), seed);
  weights_of(model.layers.back()).setZero();
  vector_of(model.layers.back().biases).setZero();
  model.layers.insert(model.layers.begin(), projection);
  return model;
}

Trainer::Trainer(const Lessons& lessons, FamilyModel first, const LearningSettings& settings,
                 int looks, std::uint64_t seed)
    : lessons_(lessons),
      learning_rate_(settings.learning_rate),
      seed_(seed),
      model_(std::move(first)),
      batch_(settings.batch_size) {
  model_.looks.rates = halpern_rates(looks);
  activations_.resize(model_.layers.size());

  gradient_ = model_;
  for (std::size_t k = 1; k < model_.layers.size(); ++k) {
    groups_.push_back({model_.layers[k].weights, gradient_.layers[k].weights, kSlower});
    groups_.push_back({model_.layers[k].biases, gradient_.layers[k].biases, 1.0F});
  }
  groups_.push_back({model_.own_gains, gradient_.own_gains, 1.0F});
  for (const auto [name, values] : kCoreWeights) {
    const bool is_positive = values == &CoreWeights::steps || values == &CoreWeights::gains;
    const bool is_slow = values == &CoreWeights::shifts || values == &CoreWeights::rates;
    groups_.push_back(
        {model_.looks.*values, gradient_.looks.*values, is_slow ? kSlower : 1.0F, is_positive});
  }
  LookTape tape(model_.places(), looks);
  std::ranges::copy(lessons.examples.data, tape.data.begin());
  shards_.assign(std::min(kShards, batch_.size()), {tape, model_.looks, model_.own_gains});
}

void Trainer::run_network() {
  activations_[0] = lessons_.components(Eigen::all, batch_);
  for (std::size_t k = 1; k < model_.layers.size(); ++k) {
    Layer& layer = model_.layers[k];
    activations_[k].noalias() = weights_of(layer) * activations_[k - 1];
    activations_[k].colwise() += vector_of(layer.biases);
    if (k + 1 < model_.layers.size()) activations_[k] = activations_[k].cwiseMax(0.0F);
  }
}

// Turns the network's outputs for that member of the batch into the gradient by them.
void Trainer::run_looks(std::size_t member, Shard& shard) {
  const Examples& examples = lessons_.examples;
  const std::size_t example = batch_[member];
  const int places = model_.places();
  LookTape& tape = shard.tape;
  Eigen::Map<Eigen::VectorXf> point(tape.point.data(), places);
  auto outputs = activations_.back().col(static_cast<Eigen::Index>(member));
  point = outputs + vector_of(model_.first_point);
  standardise(examples, example, shard.inputs);
  for (std::size_t k = 0; k < shard.inputs.size(); ++k) {
    tape.data[model_.inputs[k]] = examples.inputs[example * shard.inputs.size() + k];
    point[model_.inputs[k] % places] += model_.own_gains[k] * shard.inputs[k];
  }
  const CoreLookKernels& kernels = core_look_kernels();
  shard.work += kBothWays * kernels.forward(lessons_.matrix, model_.looks, tape);
  shard.loss += kernels.backward(lessons_.matrix, model_.looks,
                                 std::span(examples.sides).subspan(example * places, places), tape,
                                 shard.gradient);
  for (std::size_t k = 0; k < shard.inputs.size(); ++k)
    shard.own_gains[k] += point[model_.inputs[k] % places] * shard.inputs[k];
  outputs = point;
}

void Trainer::undo_network() {
  for (std::size_t k = model_.layers.size() - 1; k > 0; --k) {
    const Eigen::MatrixXf& by_outputs = activations_[k];
    Eigen::MatrixXf& inputs = activations_[k - 1];
    weights_of(gradient_.layers[k]).noalias() = by_outputs * inputs.transpose();
    vector_of(gradient_.layers[k].biases) = by_outputs.rowwise().sum();
    if (k == 1) break;
    const Eigen::MatrixXf by_inputs = weights_of(model_.layers[k]).transpose() * by_outputs;
    inputs = (inputs.array() > 0.0F).select(by_inputs, 0.0F);
  }
}

void Trainer::descend(double learning_rate) {
  double squares = 0.0;
  for (Group& group : groups_) {
    if (group.is_logarithmic) vector_of(group.gradient).array() *= vector_of(group.values).array();
    squares += vector_of(group.gradient).squaredNorm();
  }
  if (!std::isfinite(squares)) return;
  const double length = std::max(std::sqrt(squares) / kLongestGradient, 1.0 * batch_.size());
  const AdamStep adam{steps_taken_ + 1, 0.99};
  for (Group& group : groups_) {
    auto values = vector_of(group.values).array();
    auto descent = vector_of(group.gradient).array();
    descent *= static_cast<float>(1.0 / length);
    adam.turn_into_descents(group.gradient, group.means, group.squares);
    const auto rate = static_cast<float>(learning_rate) * group.rate;
    if (group.is_logarithmic) {
      values *= (-rate * descent).exp();
    } else {
      values -= rate * descent;
    }
  }
}

double Trainer::find_gradient(TaskRunner& runner) {
  Random random(seed_, steps_taken_);
  for (std::size_t& example : batch_) example = random.bits() % lessons_.examples.count();
  run_network();
  runner.run(shards_.size(), [&](std::size_t k, int) {
    Shard& shard = shards_[k];
    for (const auto [name, values] : kCoreWeights) vector_of(shard.gradient.*values).setZero();
    vector_of(shard.own_gains).setZero();
    shard.loss = shard.work = 0.0;
    for (std::size_t member = k; member < batch_.size(); member += shards_.size())
      run_looks(member, shard);
  });
  if (runner.is_stopped()) return 0.0;
  undo_network();
  double loss = 0.0;
  for (const auto [name, values] : kCoreWeights) vector_of(gradient_.looks.*values).setZero();
  vector_of(gradient_.own_gains).setZero();
  for (Shard& shard : shards_) {
    for (const auto [name, values] : kCoreWeights)
      vector_of(gradient_.looks.*values) += vector_of(shard.gradient.*values);
    vector_of(gradient_.own_gains) += vector_of(shard.own_gains);
    loss += shard.loss;
  }
  return loss;
}

void Trainer::step(double done, TaskRunner& runner) {
  find_gradient(runner);
  if (runner.is_stopped()) return;
  work_ += (kDescentWork + kTrainedWeightWork * static_cast<double>(batch_.size())) *
           static_cast<double>(weight_count(std::span(model_.layers).subspan(1)));
  for (const Shard& shard : shards_) work_ += shard.work;
  descend(learning_rate_ * std::min(done / kWarmUpShare, 1.0) * 0.5 *
          (1.0 + std::cos(std::numbers::pi * done)));
  ++steps_taken_;
}

NetworkProgress Trainer::progress() const {
  std::vector<float> state;
  for (const Group& group : groups_) {
    for (const std::vector<float>* part :
         {&std::as_const(group.values), &group.means, &group.squares})
      state.insert(state.end(), part->begin(), part->end());
  }
  return {steps_taken_, work_, std::move(state)};
}

void Trainer::restore(const NetworkProgress& earlier) {
  std::span<const float> saved = earlier.state;
  if (saved.size() != progress().state.size()) throw Error("the checkpoint is of another network");
  for (Group& group : groups_) {
    for (std::vector<float>* part : {&group.values, &group.means, &group.squares}) {
      std::copy_n(saved.begin(), part->size(), part->begin());
      saved = saved.subspan(part->size());
    }
  }
  steps_taken_ = earlier.steps;
  work_ = earlier.work;
}

}  // namespace smm
