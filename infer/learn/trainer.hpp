#pragma once

#include <Eigen/Core>
#include <vector>

#include "infer/batch/task_runner.hpp"
#include "infer/learn/examples.hpp"
#include "infer/learn/learning_settings.hpp"
#include "infer/learn/network_progress.hpp"
#include "model/family/core_looks.hpp"

namespace smm {

/// The examples as a network gets them.
struct Lessons {
  /// They are of no use if the runner stops.
  Lessons(const Examples& given, const LookMatrix& look_matrix, TaskRunner& runner);

  /// With seeded hidden layers. It gives what the untrained model does.
  FamilyModel first_model(std::span<const int> hidden, std::uint64_t seed) const;

  const Examples& examples;
  const LookMatrix& matrix;
  Layer projection;            ///< Onto the principal components. It is not trained.
  Eigen::MatrixXf components;  ///< A column for each example.
};

/// Trains one network with so many looks, by Adam. It gives the same on any number of threads.
class Trainer {
 public:
  /// It begins with the weights of `first`, but for the rates of the looks. The lessons must
  /// outlive it.
  Trainer(const Lessons& lessons, FamilyModel first, const LearningSettings& settings, int looks,
          std::uint64_t seed);

  /// One batch, when that share of the training is done. Nothing changes if the runner stops.
  void step(double done, TaskRunner& runner);
  std::int64_t steps() const { return steps_taken_; }
  double work() const { return work_; }
  const FamilyModel& model() const { return model_; }

  /// To go on from later. The second throws Error for a wrong size.
  NetworkProgress progress() const;
  void restore(const NetworkProgress& earlier);

  /// The first half of a step. Returns the batch's loss, whose gradient is then in `gradient`.
  double find_gradient(TaskRunner& runner);
  const FamilyModel& gradient() const { return gradient_; }
  std::span<const std::size_t> batch() const { return batch_; }

 private:
  // Weights that are trained alike.
  struct Group {
    std::vector<float>& values;
    std::vector<float>& gradient;
    float rate;
    bool is_logarithmic = false;
    std::vector<float> means = std::vector<float>(values.size());
    std::vector<float> squares = means;
  };

  // A fixed part of each batch, for one thread.
  struct Shard {
    LookTape tape;
    CoreWeights gradient;
    std::vector<float> own_gains;
    std::vector<float> inputs = own_gains;
    double loss = 0.0;
    double work = 0.0;
  };

  void run_network();
  void run_looks(std::size_t member, Shard& shard);
  void undo_network();
  void descend(double learning_rate);

  const Lessons& lessons_;
  double learning_rate_;
  std::uint64_t seed_;
  FamilyModel model_;
  FamilyModel gradient_;
  std::vector<Group> groups_;
  std::vector<Shard> shards_;
  std::vector<std::size_t> batch_;
  std::vector<Eigen::MatrixXf>
      activations_;  // Each layer's outputs, and then the gradient by them.
  std::int64_t steps_taken_ = 0;
  double work_ = 0.0;
};

}  // namespace smm
