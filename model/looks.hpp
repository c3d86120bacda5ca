#pragma once

#include <array>

#include "core/surface/image/apex_image.hpp"
#include "model/look_kernels.hpp"

namespace smm {

/// The forward pass of the start network: a point that may lie outside, a multiplier on each wall,
/// and the looks that move both towards the optimum.
///
/// Invariant: forces_ is what the next look projects, and all state is that after taken() looks.
class Looks {
 public:
  /// The image and the weights must outlive it, and the weights must not be empty.
  Looks(ApexImage& image, const ApexWeights& weights, Arena& arena,
        InstructionSet set = widest_instruction_set());

  static double bytes_needed(const Matrix& matrix);

  /// At the apex of the image as it is now.
  void begin();
  /// False once the numbers are no longer finite.
  bool look();
  /// Whether the second stage has run away, as when an optimal wall has left the image.
  bool has_diverged() const;
  int taken() const { return taken_; }
  /// Of one look, roughly in cycles.
  double work() const;

  /// For each wall, the logit that it is optimal, the side that is meant, and the multiplier that
  /// it is likely to have. Valid until `look` or `focus`.
  struct Scores {
    std::span<const float> logits;
    std::span<const float> sides;
    std::span<const float> multipliers;
  };
  Scores score();
  /// Ends the first stage, whose scores these are. The image must be factorised before the next
  /// look.
  void focus(const Scores& scores);
  ApexStage stage() const { return stage_; }
  /// The approximate solution, in the user's units.
  void write_point(std::span<double> x) const;

 private:
  void begin_stage(ApexStage stage);
  float units() const { return scalars_.value_unit * scalars_.multiplier_unit; }
  float safe_pace();

  ApexImage& image_;
  ApexWeights weights_;
  const LookKernels& kernels_;
  std::span<float> state_;
  LookArrays arrays_;
  std::span<float> forces_;
  std::span<float> pull_;
  std::span<float> sides_;
  LookScalars scalars_{};
  float step_change_ = 0.0F;
  float momentum_change_ = 0.0F;
  float least_units_ = 1.0F;
  float units_before_stage_ = 1.0F;
  ApexStage stage_ = kWhole;
  int taken_ = 0;
  int taken_in_stage_ = 0;
};

/// Not so for an equality, or a wall without a side. The network weighs only the others.
bool is_in_doubt(const ApexImage& image, int wall);

/// The wall's weight in the second stage, or 0 if there is no doubt that it plays no part: a row
/// that is slack, or a column that is on its bound.
float focus_weight(const ApexImage& image, int wall, float logit, float log_weight);

/// What each of a look's sums is divided by.
std::array<float, kApexSums> sum_counts(const ApexImage& image);

}  // namespace smm
