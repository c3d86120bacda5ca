#pragma once

#include <memory>
#include <vector>

#include "core/simplex/family/core_walk.hpp"
#include "model/family/predictor.hpp"
#include "smm/options.hpp"

namespace smm {

/// The family model that the options would start from; null if there is none.
std::shared_ptr<const PackedFamily> family_for(const Options& options);

/// Throws Error if that model has learned problems of another shape.
void require_family_fits(const Matrix& matrix, const Options& options);

/// A family model on one matrix. The model names only walls, so all numbers are that matrix's own.
/// Solvers and threads share it.
struct LearnedCore {
  /// The model must have a centre, and the matrix's shape.
  static std::shared_ptr<const LearnedCore> make(const Matrix& matrix,
                                                 std::shared_ptr<const PackedFamily> family);

  const FamilyModel& model() const { return family->model; }
  /// Of reducing one scenario, or of lifting it.
  double reduction_work() const {
    return 1.5 * basis.solve.work() + 0.5 * core->row_sums().work() + 2.0 * basis.walls();
  }
  /// What the model sees of a scenario on this core or a larger one; see DataPart.
  void write_data(const Core& on, const CoreScenario& scenario, std::span<float> data) const;

  std::shared_ptr<const PackedFamily> family;
  CentralBasis basis;
  std::shared_ptr<const Core> core;
  /// By place: its wall of the basis, or -1; and what turns a value of the core into the model's.
  std::vector<int> walls;
  std::vector<double> ratios;
  std::vector<double> cost_ratios;
  LookMatrix looks;
};

/// One thread's way from a scenario on the core to the model's start. It does not allocate.
class CoreStart {
 public:
  explicit CoreStart(std::shared_ptr<const LearnedCore> learned)
      : learned_(std::move(learned)), predictor_(*learned_->family, learned_->looks) {}

  /// The walk must have been restarted, and have its scenario. Returns the work.
  double rank(const Scenario& scenario, CoreWalk& walk);

 private:
  std::shared_ptr<const LearnedCore> learned_;
  Predictor predictor_;
};

}  // namespace smm
