#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/support/fingerprint.hpp"
#include "datasets/arrays.hpp"
#include "smm/solver.hpp"

namespace smm {

/// A dense problem with its optimum: what the start network learns from.
struct ApexSample {
  Problem problem;
  std::vector<double> x;
  std::vector<std::int8_t> sides;  ///< Of the columns and then the rows, as in a Basis.
};

/// Which rounds of the start network a set of samples is for.
enum class ApexRounds { early, late };

/// Such samples, packed as in a dataset; docs/datasets.md names the arrays.
/// Invariant: each array holds its part of every sample, one sample after another.
class ApexSamples {
 public:
  ApexSamples() = default;
  /// Throws Error, with the file's name, if it has none or their arrays do not agree.
  ApexSamples(const ArrayReader& file, ApexRounds rounds);

  void add(const ApexSample& sample);
  int size() const { return static_cast<int>(starts_.size()) - 1; }
  /// As a minimisation.
  ApexSample at(int index) const;
  void add_to(Fingerprint& fingerprint) const;
  /// Leaves this empty.
  Arrays take_arrays(ApexRounds rounds);

 private:
  struct Start {
    std::size_t entry = 0;
    std::size_t column = 0;
    std::size_t wall = 0;
  };

  void count(int rows, int columns);

  std::vector<Start> starts_ = {{}};
  std::vector<std::int32_t> shapes_;
  std::vector<float> matrices_;
  std::vector<float> costs_;
  std::vector<float> optima_;
  std::vector<float> lower_;
  std::vector<float> upper_;
  std::vector<std::int8_t> sides_;
};

}  // namespace smm
