#pragma once

#include "core/lp/engine.hpp"
#include "core/simplex/family/reduction.hpp"
#include "infer/batch/learned_core.hpp"

namespace smm {

/// Solves one scenario on a learned core, from the model's start. It claims only optima, and does
/// not mend them: all else is `inaccurate`, and leaves a basis for the simplex to go on from.
class CoreEngine final : public Engine {
 public:
  CoreEngine(const Job& job, std::shared_ptr<const LearnedCore> learned);

  void start(const Changes& changes, const Guess& guess) override;
  void resume(const Changes& changes, bool /*goes_on*/) override;
  Status walk() override;
  bool take_more_care(Status /*claim*/, Flaw /*flaw*/) override { return false; }
  void drop_cost() override {}

  void write_point(std::span<double> x) override;
  void write_duals(std::span<double> duals) override;
  void write_farkas(double /*noise*/, std::span<double> /*farkas*/) override {}
  void write_ray(double /*noise*/, std::span<double> /*ray*/) override {}
  bool write_best_point(std::span<double> /*x*/) override { return false; }
  void write_basis(Basis& basis) override { reduction_.write_basis(0, basis); }

 private:
  void reduce();

  Job job_;
  std::shared_ptr<const LearnedCore> learned_;
  const CoreKernels& kernels_ = core_kernels();
  Reduction reduction_;
  CoreStart prediction_;
  CoreWalk walk_;
  Status claim_ = Status::stalled;  // That, until it has walked.
};

}  // namespace smm
