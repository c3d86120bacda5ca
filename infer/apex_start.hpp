#pragma once

#include <optional>

#include "infer/engine.hpp"
#include "model/looks.hpp"

namespace smm {

/// The apex start: a fixed number of looks at the whole polytope, whose ranking of the walls is the
/// walk's first basis. Whatever the network says, it can cost only time.
///
/// Invariant: the origin that `find` has returned points into this, and holds until the next call.
class ApexStart {
 public:
  /// The problem must be one that it `can_see`, and the weights must not be empty.
  ApexStart(const Job& job, const ApexWeights& weights);

  /// All rows must be here, and there must be something to rank.
  static bool can_see(const Job& job);
  static double bytes_needed(const Matrix& matrix);

  /// Nothing if the looks do not converge or the budget runs out. In that case `is_cut_short`, and
  /// a call that `goes_on` keeps what was done, and needs the same problem.
  std::optional<Origin> find(bool goes_on = false);
  bool is_cut_short() const { return is_cut_short_; }
  int looks() const { return has_image_ ? looks_.taken() : 0; }
  /// After `find` has succeeded: the farthest feasible point on the way from a feasible one to the
  /// looks' own, which may lie outside.
  void write_reached_point(std::span<const double> from, std::span<double> x) const;

 private:
  struct Candidate {
    float logit;
    int wall;  // A column, or the columns plus a row.
  };

  bool look_until(int count);
  bool is_converging(std::span<const float> logits) const;
  void note(const Looks::Scores& scores);
  Origin rank();

  Job job_;
  ApexImage image_;
  Looks looks_;
  std::span<Candidate> candidates_;  // These and the multipliers: of the columns and then the rows.
  std::span<Candidate> spare_candidates_;
  std::span<std::int8_t> meant_sides_;
  std::span<std::int8_t> sides_;
  std::span<int> ranked_rows_;
  std::span<std::int8_t> ranked_sides_;
  std::span<double> multipliers_;
  bool has_image_ = false;
  bool is_cut_short_ = false;
};

}  // namespace smm
