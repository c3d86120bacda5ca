#pragma once

#include <optional>

#include "core/lp/engine.hpp"
#include "infer/starts/starter.hpp"
#include "model/looks.hpp"

namespace smm {

/// It depends on the shape alone, so the work is known beforehand.
int looks_per_stage(const Matrix& matrix);

/// The apex start: a fixed number of looks at the whole polytope, whose ranking of the walls is the
/// walk's first basis. Whatever the network says, it can cost only time.
class ApexStart final : public Starter {
 public:
  /// The problem must have a row and a column, and the weights must not be empty.
  ApexStart(const Job& job, const ApexWeights& weights, int threads);

  static double bytes_needed(const Matrix& matrix);

  /// The plain one if the looks do not converge.
  std::optional<Guess> guess(bool goes_on) override;
  int looks() const { return has_image_ ? looks_.taken() : 0; }
  /// After a guess with a basis: the farthest feasible point on the way from a feasible one to the
  /// looks' own, which may lie outside.
  void write_reached_point(std::span<const double> from, std::span<double> x) const;

 private:
  struct Candidate {
    float logit;
    int wall;  // A column, or the columns plus a row.
  };

  bool rank_by_looks(bool goes_on);
  bool look_until(int count);
  bool is_converging(std::span<const float> logits) const;
  void note(const Looks::Scores& scores);
  Guess rank();

  Job job_;
  ApexImage image_;
  Looks looks_;
  std::span<Candidate> candidates_;  // These and the multipliers: of the columns and then the rows.
  std::span<Candidate> spare_candidates_;
  std::span<std::int8_t> meant_sides_;
  std::span<std::int8_t> sides_;
  std::span<int> ranked_;
  std::span<double> multipliers_;
  bool has_image_ = false;
  bool is_cut_short_ = false;
};

}  // namespace smm
