#pragma once

#include <span>
#include <vector>

#include "core/support/arena.hpp"
#include "core/support/instruction_set.hpp"
#include "model/family_model.hpp"
#include "model/forward.hpp"

namespace smm {

/// A family model laid out for the forward pass. Made once per model.
/// Invariant: all else follows from `model`.
struct PackedFamily {
  explicit PackedFamily(FamilyModel source);

  FamilyModel model;
  std::vector<PackedLayer> layers;  ///< The first may stand for the model's first two.
  std::vector<int> own_walls;
  int inactive_walls;  ///< How many of the walls that vary are so, in every basis.
};

/// From the inputs of a family model to the sides that it predicts.
class FamilyForward {
 public:
  FamilyForward(const PackedFamily& family, Arena& arena,
                InstructionSet set = widest_instruction_set());

  /// From the standardised inputs, the side of each wall that varies. Valid until the next call.
  std::span<const std::int8_t> run(std::span<const float> inputs);
  /// After that, each wall's logit of being active. Empty where the model has a list of bases.
  std::span<const float> logits() const { return logits_; }
  /// Of one run, roughly in processor cycles.
  double work() const { return work_; }

 private:
  void rank_walls(std::span<const float> inputs, float* scores);

  const PackedFamily& family_;
  const MlpKernels& kernels_;
  Mlp mlp_;
  std::span<float> logits_;
  std::span<std::int8_t> sides_;
  double work_ = 0.0;
};

}  // namespace smm
