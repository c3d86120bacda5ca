#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/lp/scenario.hpp"
#include "model/family/core_looks.hpp"
#include "model/family/family_model.hpp"
#include "model/mlp.hpp"

namespace smm {

/// A family model laid out for the forward pass. Made once per model.
/// Invariant: all else follows from `model`.
struct PackedFamily {
  explicit PackedFamily(FamilyModel source);

  FamilyModel model;
  std::vector<PackedLayer> layers;
  /// By input: the place that its own gain adds to, or else the number of places.
  std::vector<int> own_places;
  /// Whether it needs the scenario on the core, and not just its entries.
  bool reads_data;
};

/// One thread's forward pass: the network, and then the looks. It does not allocate.
class Predictor {
 public:
  /// Both must outlive it.
  Predictor(const PackedFamily& family, const LookMatrix& matrix);

  /// Its data must be written first. The ranks are then in it.
  LookTape& tape() { return tape_; }
  /// Returns the work.
  double run(const Scenario& scenario);

 private:
  const float* run_network();

  const PackedFamily& family_;
  const LookMatrix& matrix_;
  const CoreLookKernels& kernels_ = core_look_kernels();
  LookTape tape_;
  Arena arena_;
  std::optional<Mlp> mlp_;
  std::vector<float> inputs_;
  double network_work_ = 0.0;
};

}  // namespace smm
