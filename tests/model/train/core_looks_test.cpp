// The gradient that is written by hand for a family's looks and network, against LibTorch's.
#include "model/train/torch_prelude.hpp"

// After the prelude.
#include <ATen/TensorOperators.h>
#include <ATen/core/Tensor.h>
#include <ATen/ops/cat.h>
#include <ATen/ops/maximum.h>
#include <ATen/ops/minimum.h>
#include <ATen/ops/softplus.h>
#include <ATen/ops/tensor.h>
#include <ATen/ops/where.h>
#include <ATen/ops/zeros.h>

#include "core/support/random.hpp"
#include "infer/learn/trainer.hpp"
#include "oracles/instruction_sets.hpp"

namespace smm::test {
namespace {

constexpr int kLookRows = 16;
constexpr int kLookPlaces = 48;
constexpr int kTestedLooks = 5;

at::Tensor leaf(std::span<const float> values) {
  return at::tensor(at::ArrayRef(values.data(), values.size())).to(at::kDouble).requires_grad_();
}

void expect_gradient(std::span<const float> ours, const at::Tensor& by, const char* name) {
  const at::Tensor expected = by.grad().flatten();
  const double largest = expected.abs().max().item<double>();
  EXPECT_GT(largest, 1e-3) << name;
  EXPECT_LT((leaf(ours) - expected).abs().max().item<double>(), 1e-3 * largest) << name;
}

struct ToyCore {
  explicit ToyCore(Random& random) {
    const auto numbers = [&](std::size_t count, double low, double high) {
      std::vector<float> values(count);
      for (float& value : values) value = static_cast<float>(random.uniform(low, high));
      return values;
    };
    for (int i = 0; i < kLookRows; ++i) {
      for (int j = kLookRows; j < kLookPlaces; ++j) {
        if (random.chance(0.3))
          entries.push_back({i, j, static_cast<float>(0.3 * random.normal())});
      }
    }
    for (const auto& [low, high] : {std::pair(-1.0, 1.0), {-1.0, -0.1}, {0.1, 1.0}, {-1.0, 1.0}})
      std::ranges::copy(numbers(kLookPlaces, low, high), std::back_inserter(examples.data));
    examples.data[kUpperSides * kLookPlaces + 3] = kAbsentSide;
    FamilyModel& model = examples.untrained;
    model.walls.resize(kLookPlaces);
    model.first_point = numbers(kLookPlaces, -1.0, 1.0);
    for (const auto [name, values] : kCoreWeights)
      model.looks.*values = numbers(kLookPlaces, 0.2, 1.0);
    model.looks.rates = numbers(std::size_t{CoreWeights::kRates} * kTestedLooks, 0.2, 1.0);
    model.inputs = {1, 5, 9, kReducedCosts * kLookPlaces + 20, kReducedCosts * kLookPlaces + 40};
    model.means = model.own_gains = numbers(model.inputs.size(), -0.5, 0.5);
    model.scales = numbers(model.inputs.size(), 1.0, 2.0);
    examples.inputs = numbers(10 * model.inputs.size(), -1.0, 1.0);
    for (int k = 0; k < 10 * kLookPlaces; ++k)
      examples.sides.push_back(
          static_cast<std::int8_t>(random.integer(-1, k % kLookPlaces == 3 ? 0 : 1)));
  }

  // The looks as docs/learning.md gives them. The weights are in the order of kCoreWeights.
  at::Tensor loss(const at::Tensor& data, const at::Tensor& first,
                  const std::vector<at::Tensor>& weights, std::size_t example) const {
    at::Tensor matrix = at::zeros({kLookRows, kLookPlaces - kLookRows}, at::kDouble);
    for (const auto [row, column, value] : entries) matrix[row][column - kLookRows] = value;
    const auto rows = [](const at::Tensor& all) { return all.slice(0, 0, kLookRows); };
    const auto columns = [](const at::Tensor& all) { return all.slice(0, kLookRows); };
    const std::vector<at::Tensor> part = data.chunk(kDataParts);
    const auto within = [&](const at::Tensor& point, const auto& of) {
      return at::minimum(at::maximum(point, of(part[kLowerSides])), of(part[kUpperSides]));
    };
    const auto activities = [&](const at::Tensor& v) {
      return rows(part[kValues] + weights[1]) +
             matrix.mv(within(v, columns) - columns(part[kValues]));
    };
    const at::Tensor first_p = rows(first) - 2 * activities(columns(first));
    at::Tensor v = columns(first);
    at::Tensor p = first_p;
    for (const at::Tensor& rates : weights[5].split(CoreWeights::kRates)) {
      const at::Tensor a = activities(v);
      const at::Tensor s = within(p + 2 * a, rows);
      const at::Tensor y = rows(weights[0]) * (s - p - 2 * a);
      const at::Tensor g = columns(part[kReducedCosts] + weights[1]) - matrix.t().mv(y);
      v = v + rates[0] * (within(v, columns) - v - columns(weights[0]) * g) +
          rates[2] * (columns(first) - v);
      p = p + rates[1] * (a - s) + rates[2] * (first_p - p);
    }
    const at::Tensor point = at::cat({p + 2 * activities(v), v});
    const auto begin = examples.sides.begin() + static_cast<std::ptrdiff_t>(example) * kLookPlaces;
    const at::Tensor sides = at::tensor(std::vector<int>(begin, begin + kLookPlaces));
    const at::Tensor below = weights[2] * (part[kLowerSides] - point) - weights[3];
    const at::Tensor above = weights[2] * (point - part[kUpperSides]) - weights[4];
    return (at::softplus(at::where(sides < 0, -below, below)) +
            at::softplus(at::where(sides > 0, -above, above)))
        .sum();
  }

  std::vector<LookMatrix::Entry> entries;
  Examples examples;
};

std::vector<at::Tensor> leaves_of(const CoreWeights& weights) {
  std::vector<at::Tensor> leaves;
  for (const auto [name, values] : kCoreWeights) leaves.push_back(leaf(weights.*values));
  return leaves;
}

void expect_gradients(const CoreWeights& ours, const std::vector<at::Tensor>& leaves) {
  for (std::size_t k = 0; k < leaves.size(); ++k)
    expect_gradient(ours.*kCoreWeights[k].values, leaves[k], kCoreWeights[k].name);
}

using CoreLooks = OnEachInstructionSet;
INSTANTIATE_TEST_SUITE_P(Kernels, CoreLooks, CoreLooks::all(), CoreLooks::name);

TEST_P(CoreLooks, HaveTheLossAndTheGradientOfLibTorch) {
  for (int round = 0; round < 3; ++round) {
    const ToyCore toy(random);
    const FamilyModel& model = toy.examples.untrained;
    const LookMatrix matrix(kLookRows, kLookPlaces, toy.entries);
    const CoreLookKernels& kernels = core_look_kernels(GetParam());
    const auto looked = [&](int kept_looks) {
      LookTape tape(kLookPlaces, kept_looks);
      std::ranges::copy(toy.examples.data, tape.data.begin());
      std::ranges::copy(model.first_point, tape.point.begin());
      kernels.forward(matrix, model.looks, tape);
      return tape;
    };
    LookTape tape = looked(kTestedLooks);
    EXPECT_EQ(tape.ranks, looked(0).ranks);
    CoreWeights gradient = model.looks;
    for (const auto [name, values] : kCoreWeights) std::ranges::fill(gradient.*values, 0.0F);
    const double ours = kernels.backward(
        matrix, model.looks, std::span(toy.examples.sides).first(kLookPlaces), tape, gradient);

    const at::Tensor first = leaf(model.first_point);
    const std::vector<at::Tensor> weights = leaves_of(model.looks);
    const at::Tensor loss = toy.loss(leaf(toy.examples.data), first, weights, 0);
    loss.backward();
    EXPECT_NEAR(ours / loss.item<double>(), 1.0, 1e-4);
    expect_gradient(tape.point, first, "first point");
    expect_gradients(gradient, weights);
  }
}

TEST(FamilyTrainer, HasTheGradientOfLibTorchAndLowersTheLoss) {
  Random random(2);
  const ToyCore toy(random);
  const LookMatrix matrix(kLookRows, kLookPlaces, toy.entries);
  TaskRunner runner(2, kInfinity, {});
  const Lessons lessons(toy.examples, matrix, runner);
  Trainer trainer(lessons, lessons.first_model(std::array{8, 8}, 0), {.batch_size = 12},
                  kTestedLooks, 0);
  const double first_loss = trainer.find_gradient(runner);
  for (int step = 0; step < 200; ++step) trainer.step(step / 200.0, runner);
  const double ours = trainer.find_gradient(runner);
  EXPECT_LT(ours, 0.9 * first_loss);

  const FamilyModel& model = trainer.model();
  const std::vector<at::Tensor> weights = leaves_of(model.looks);
  const at::Tensor own_gains = leaf(model.own_gains);
  std::vector<std::pair<at::Tensor, at::Tensor>> layers;
  for (const Layer& layer : model.layers)
    layers.emplace_back(leaf(layer.weights), leaf(layer.biases));
  const at::Tensor indices = at::tensor(model.inputs).to(at::kLong);
  at::Tensor loss = at::zeros({}, at::kDouble);
  for (const std::size_t example : trainer.batch()) {
    const at::Tensor given = leaf(
        std::span(toy.examples.inputs).subspan(example * model.inputs.size(), model.inputs.size()));
    const at::Tensor inputs = (given - leaf(model.means)) * leaf(model.scales);
    at::Tensor outputs = inputs;
    for (std::size_t k = 0; k < layers.size(); ++k) {
      outputs = layers[k].first.view({model.layers[k].outputs, -1}).mv(outputs) + layers[k].second;
      if (k > 0 && k + 1 < layers.size()) outputs = outputs.relu();
    }
    const at::Tensor first =
        (outputs + leaf(model.first_point)).index_add(0, indices % kLookPlaces, own_gains * inputs);
    loss = loss +
           toy.loss(leaf(toy.examples.data).index_copy(0, indices, given), first, weights, example);
  }
  loss.backward();
  EXPECT_NEAR(ours / loss.item<double>(), 1.0, 1e-4);
  expect_gradients(trainer.gradient().looks, weights);
  expect_gradient(trainer.gradient().own_gains, own_gains, "own gains");
  for (std::size_t k = 1; k < layers.size(); ++k) {
    expect_gradient(trainer.gradient().layers[k].weights, layers[k].first, "weights");
    expect_gradient(trainer.gradient().layers[k].biases, layers[k].second, "biases");
  }
}

}  // namespace
}  // namespace smm::test
