#pragma once

#include <span>

namespace smm {

/// The processes that share one job. This base class is a process on its own; MPI derives from it.
/// Every rank must make the same calls in the same order, and all get the same bits back.
class Communicator {
 public:
  virtual ~Communicator() = default;

  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_leader() const { return rank_ == 0; }

  /// Replaces each value by its sum over the ranks.
  void sum(std::span<double> values) const {
    if (size_ > 1) reduce(values, Reduction::sum);
  }

  /// Replaces each value by its maximum over the ranks.
  void max(std::span<double> values) const {
    if (size_ > 1) reduce(values, Reduction::max);
  }

  double sum(double value) const {
    sum({&value, 1});
    return value;
  }

  double max(double value) const {
    max({&value, 1});
    return value;
  }

  static const Communicator& alone() {
    static const Communicator world(0, 1);
    return world;
  }

 protected:
  enum class Reduction { sum, max };

  Communicator(int rank, int size) : rank_(rank), size_(size) {}
  virtual void reduce(std::span<double> /*values*/, Reduction /*reduction*/) const {}

 private:
  int rank_;
  int size_;
};

}  // namespace smm
