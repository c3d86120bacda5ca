#pragma once

#include "infer/plan.hpp"
#include "infer/starts/apex_start.hpp"
#include "infer/starts/held_start.hpp"
#include "infer/starts/interior_start.hpp"
#include "infer/starts/predicted_start.hpp"

namespace smm {

/// The starts of one solver. The looks are built when they are first needed.
class Starts {
 public:
  Starts(const Job& job, const Options& options);

  /// What it may take from the arena later.
  static double spare_bytes(const Matrix& matrix, const Layout& layout) {
    return layout.has_looks ? ApexStart::bytes_needed(matrix) : 0.0;
  }

  /// Unless the core's engine makes the prediction itself.
  void predict_by(std::shared_ptr<const LearnedCore> learned) {
    prediction_ = std::make_unique<PredictedStart>(job_, std::move(learned));
  }
  void add_interior(Simplex& simplex, Monitor& monitor) {
    interior_ = std::make_unique<InteriorStart>(job_, simplex, monitor, options_.threads);
  }

  Starter& operator[](StartKind kind);
  HeldStart& given() { return given_; }
  HeldStart& previous() { return previous_; }
  ApexStart& looks();
  InteriorStart& interior() { return *interior_; }

 private:
  Job job_;
  const Options& options_;
  CrashStart crash_;
  HeldStart given_;
  HeldStart previous_;
  ApexStart* looks_ = nullptr;
  std::unique_ptr<PredictedStart> prediction_;
  std::unique_ptr<InteriorStart> interior_;
};

}  // namespace smm
