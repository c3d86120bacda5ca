#pragma once

#include "core/lp/engine.hpp"
#include "core/surface/face_walk.hpp"

namespace smm {

/// The Surface Movement Method: the walk over faces, with its own dense factorisation.
class SurfaceEngine final : public Engine {
 public:
  /// It must be given a guide before it walks.
  SurfaceEngine(const Job& job, int threads, Fallback fallback);

  /// At least the memory that it takes, with a guide but without its network.
  static double bytes_needed(const Matrix& matrix, int threads);

  void steer_by(Steering& guide) { guide_ = &guide; }
  const Face& face() const { return face_; }

  void start(const Changes& changes, const Guess& guess) override;
  void resume(const Changes& changes, bool goes_on) override;
  Status walk() override;
  bool take_more_care(Status claim, Flaw flaw) override;
  void drop_cost() override;
  Remainder remainder() const override;

  void write_point(std::span<double> x) override { face_.write_point(x); }
  void write_duals(std::span<double> duals) override;
  void write_farkas(double noise, std::span<double> farkas) override;
  void write_ray(double noise, std::span<double> ray) override;
  bool write_best_point(std::span<double> x) override;
  void write_basis(Basis& basis) override { face_.write_basis(basis); }
  bool can_correct() const override { return !was_unrefined_; }
  void correct_point(std::span<const double> by_row, std::span<double> move) override {
    face_.write_move(by_row, move);
  }
  void correct_duals(std::span<const double> costs, std::span<double> duals) override {
    face_.write_duals_for(costs, duals);
  }

 private:
  bool claims_at_once(Status claim);
  bool forgive_violations();
  void tighten(Status failed);

  Job job_;
  Face face_;
  FaceWalk walk_;
  Fallback fallback_;
  Steering* guide_ = nullptr;

  bool must_perturb_ = false;
  bool must_report_ = false;
  bool has_dropped_cost_ = false;
  bool has_left_far_sides_ = false;
  bool is_first_claim_ = true;  // Of this engine's life.
  bool was_unrefined_ = false;  // The last claim was made without refining all.
  int rounds_ = 0;
  int failures_ = 0;
  double forgivable_ = 0.0;
};

}  // namespace smm
