#pragma once

#include "infer/plan.hpp"
#include "infer/starts/apex_start.hpp"
#include "infer/starts/held_start.hpp"
#include "infer/starts/learned_start.hpp"

namespace smm {

/// The starts of one solver. The looks are built when they are first needed.
class Starts {
 public:
  Starts(const Job& job, const Options& options, const Layout& layout);

  /// What it may take from the arena later.
  static double spare_bytes(const Matrix& matrix, const Layout& layout) {
    return layout.has_looks ? ApexStart::bytes_needed(matrix) : 0.0;
  }

  Starter& operator[](StartKind kind);
  HeldStart& given() { return given_; }
  HeldStart& previous() { return previous_; }
  ApexStart& looks();
  /// See LearnedStart. Nothing without a family model.
  std::optional<float> measure_drift() {
    return prediction_ != nullptr ? prediction_->measure_drift() : std::nullopt;
  }

 private:
  Job job_;
  const Options& options_;
  CrashStart crash_;
  HeldStart given_;
  HeldStart previous_;
  ApexStart* looks_ = nullptr;
  LearnedStart* prediction_;
};

}  // namespace smm
