#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "datasets/samples.hpp"
#include "model/network.hpp"

namespace smm {

/// For a catch block around calls of a Learner. Throws what was caught again, but a failure of
/// LibTorch as an Error of one line, without its stack.
[[noreturn]] void rethrow_plainly();

/// A network under LibTorch, with its loss and its optimiser. No other file sees LibTorch, whose
/// headers are slow to compile.
/// Invariant: the weights and both running means have one size, and no gradient outlives a call.
class Learner {
 public:
  /// All that training goes on from. Each array has the order of flat_weights.
  struct State {
    std::vector<float> weights;
    std::vector<float> gradient_means;    ///< Adam's running mean of the gradient,
    std::vector<float> gradient_squares;  ///< and of its square.
    std::int64_t steps = 0;
  };

  /// Sums over the samples of a batch.
  struct Score {
    double loss = 0.0;
    double cosine = 0.0;  ///< Of the direction that the solver would take, to the exact one.
  };

  /// On a CUDA device where LibTorch finds one; the ranks of a node take its devices in turn.
  explicit Learner(const Network& network, int rank = 0);
  ~Learner();

  /// "cpu", or "cuda:0" and so on.
  std::string device() const;

  /// view_count x output_size numbers for each image.
  std::vector<float> outputs(std::span<const float> images) const;

  Score score(const Samples& batch) const;

  /// Returns the sum of the batch's losses, and writes its gradient, a number for each weight.
  double gradient(const Samples& batch, std::span<double> gradient);

  /// One step of Adam.
  void step(std::span<const double> gradient, double learning_rate);

  State state() const;
  void restore(const State& state);

 private:
  struct Tensors;

  std::unique_ptr<Tensors> tensors_;
};

}  // namespace smm
