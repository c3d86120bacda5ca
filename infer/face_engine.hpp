#pragma once

#include <optional>

#include "infer/engine.hpp"
#include "infer/face_walk.hpp"

namespace smm {

/// The paper's walk over faces, with the dense factorisation.
class FaceEngine final : public Engine {
 public:
  explicit FaceEngine(const Job& job);

  /// At least the memory that it takes.
  static double bytes_needed(const Matrix& matrix, const Options& options);

  void start(const Origin& origin) override { origin_ = origin; }
  void begin(const Changes& changes, bool goes_on) override;
  Status walk() override;
  bool take_more_care(Status claim, Flaw flaw) override;
  void drop_cost() override;

  void write_point(std::span<double> x) override { face_.write_point(x); }
  void write_duals(std::span<double> duals) override;
  void write_farkas(double noise, std::span<double> farkas) override;
  void write_ray(double noise, std::span<double> ray) override;
  bool write_best_point(std::span<double> x) override;
  void write_basis(Basis& basis) override { face_.write_basis(basis); }
  bool can_correct() const override { return !was_hasty_; }
  void correct_point(std::span<const double> by_row, std::span<double> move) override {
    face_.write_move(by_row, move);
  }
  void correct_duals(std::span<const double> costs, std::span<double> duals) override {
    face_.write_duals_for(costs, duals);
  }

  const Face& face() const { return face_; }
  /// In place of the guide that the options ask for: for sampling and measuring.
  void steer_by(Steering& guide) { guide_ = &guide; }

 private:
  bool claims_at_once(Status claim);
  bool forgive_violations();
  void tighten(Status failed);

  Job job_;
  Face face_;
  FaceWalk walk_;
  Steering* guide_;

  std::optional<Origin> origin_ = Origin{};
  bool must_perturb_ = false;
  bool must_report_ = false;
  bool has_dropped_cost_ = false;
  bool has_left_far_sides_ = false;
  bool is_first_claim_ = true;  // Of this engine's life.
  bool was_hasty_ = false;      // The last claim was made without refining all.
  int rounds_ = 0;
  int failures_ = 0;
  double forgivable_ = 0.0;
};

}  // namespace smm
