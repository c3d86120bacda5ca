// Takes an engine's evidence to the checker.
#include <algorithm>
#include <cmath>
#include <utility>

#include "core/lp/row_product.hpp"
#include "infer/solver_state.hpp"

namespace smm {
namespace {

// What should be zero in a point or in duals is often 1e-16, and a row or column that has no other
// terms fails by it. Entries below each of these are dropped in turn, and the checker is asked
// again.
constexpr double kStrayEntries[] = {1e-13, 1e-11, 1e-9};

// Uses up floors until one changes something. False if none is left.
bool drop_strays(std::span<double> values, std::span<const double>& floors) {
  while (!floors.empty()) {
    const double floor = floors.front();
    floors = floors.subspan(1);
    bool has_dropped = false;
    for (double& value : values) {
      if (value == 0.0 || !(std::abs(value) < floor)) continue;
      value = 0.0;
      has_dropped = true;
    }
    if (has_dropped) return true;
  }
  return false;
}

}  // namespace

const PreciseEngine* SolverState::precise_engine() const {
  return engines_.is_precise(engine_) ? static_cast<const PreciseEngine*>(engine_) : nullptr;
}

// Null where the engine cannot refine its last claim. Else the result has the basis of that.
Refinement* SolverState::refinement() {
  if (!engine_->can_correct()) return nullptr;
  engine_->write_basis(result_.basis);
  if (refinement_ == nullptr) refinement_ = &arena_.make<Refinement>(engines_.job());
  return refinement_;
}

Repairs& SolverState::repairs() {
  if (repairs_ == nullptr) repairs_ = &arena_.make<Repairs>(problem_, checker_, arena_);
  return *repairs_;
}

SolverState::Judgement SolverState::judge_point(Status verdict) {
  if (const Flaw flaw = check_point(verdict); flaw != Flaw::none) return {.flaw = flaw};
  if (!has_repairs()) return {.holds = true};
  const Changes undone =
      verdict == Status::optimal
          ? repairs_->undo_excess(result_.x, result_.duals, result_.reduced_costs)
          : repairs_->undo_excess(result_.x, {}, {});
  return {!undone.any(), undone};
}

SolverState::Judgement SolverState::judge_clash() {
  const Clash clash = find_clash();
  if (!clash.is_proof) {
    const Changes widened = repairs().close(clash, result_.farkas, result_.x);
    if (widened.any() && engine_->write_forced_misses(result_.farkas))
      repairs_->allow(result_.farkas, result_.x);
    return {.repaired = widened};
  }
  if (const Changes tidied = clash.is_narrow ? repairs().tidy(result_.x) : Changes{}; tidied.any())
    return {.repaired = tidied};
  const Changes undone = has_repairs() ? repairs_->put_back_strays() : Changes{};
  return {!undone.any(), undone};
}

SolverState::Judgement SolverState::judge_ray() {
  if (const Changes undone = has_repairs() ? repairs_->put_back_strays() : Changes{}; undone.any())
    return {.repaired = undone};
  if (!find_ray()) return {};
  const Changes tidied = checker_.is_narrow_ray(result_.ray) ? repairs().tidy({}) : Changes{};
  return {!tidied.any(), tidied};
}

Flaw SolverState::find_flaw(Status verdict, std::span<const double> point_tail,
                            std::span<const double> dual_tail) {
  std::span<const double> point_floors = kStrayEntries;
  std::span<const double> dual_floors = kStrayEntries;
  while (true) {
    move_within_bounds(problem_, result_.x);
    const LongVector x{result_.x, point_tail};
    const Flaw flaw = verdict == Status::optimal
                          ? checker_.find_flaw(x, {result_.duals, dual_tail}, result_.reduced_costs)
                      : checker_.proves_feasible(x) ? Flaw::none
                                                    : Flaw::point;
    if (flaw == Flaw::none) return flaw;
    if (!(flaw == Flaw::duals ? drop_strays(result_.duals, dual_floors)
                              : drop_strays(result_.x, point_floors)))
      return flaw;
  }
}

// The ray of an unbounded problem has been checked already. Often the basis is right, and only its
// point and duals need more digits.
Flaw SolverState::check_point(Status verdict) {
  const bool has_duals = verdict == Status::optimal;
  const auto write_evidence = [&] {
    result_.x.resize(problem_.cost.size());
    engine_->write_point(result_.x);
    if (!has_duals) return;
    if (!std::exchange(are_duals_zero_, false)) result_.duals.clear();
    result_.duals.resize(problem_.row_lower.size());
    result_.reduced_costs.resize(problem_.cost.size());
    engine_->write_duals(result_.duals);
  };
  write_evidence();
  if (const PreciseEngine* precise = precise_engine())
    return find_flaw(verdict, precise->column_tail(), precise->row_tail());
  const Flaw flaw = find_flaw(verdict, {}, {});
  Refinement* const refiner = flaw != Flaw::none ? refinement() : nullptr;
  if (refiner == nullptr) return flaw;
  write_evidence();
  const std::span<const double> point_tail =
      refiner->refine_columns(*engine_, result_.basis, result_.x, false);
  return find_flaw(verdict, point_tail,
                   has_duals ? refiner->refine_rows(*engine_, result_.basis, result_.duals, false)
                             : std::span<const double>());
}

// The first of the engine's Farkas vectors that shows a gap, and the point where it was found.
Clash SolverState::find_clash() {
  std::vector<double>& farkas = result_.farkas;
  result_.x.resize(problem_.cost.size());
  engine_->write_point(result_.x);
  move_within_bounds(problem_, result_.x);
  farkas.resize(problem_.row_lower.size());
  const PreciseEngine* const precise = precise_engine();
  for (const double noise : kNoiseFloors) {
    engine_->write_farkas(noise, farkas);
    std::span<const double> tail = precise != nullptr ? precise->row_tail() : std::span<double>();
    Clash clash = checker_.find_clash({farkas, tail}, result_.x);
    if (Refinement* const refiner = clash.is_proof ? nullptr : refinement()) {
      tail = refiner->refine_rows(*engine_, result_.basis, farkas, true);
      clash = checker_.find_clash({farkas, tail}, result_.x);
    }
    if (clash.is_proof || clash.gap > 0.0) return clash;
  }
  return {};
}

bool SolverState::find_ray() {
  std::vector<double>& ray = result_.ray;
  ray.resize(problem_.cost.size());
  const PreciseEngine* const precise = precise_engine();
  return std::ranges::any_of(kNoiseFloors, [&](double noise) {
    engine_->write_ray(noise, ray);
    if (precise != nullptr) return checker_.is_improving_ray({ray, precise->column_tail()});
    if (checker_.is_improving_ray({ray})) return true;
    Refinement* const refiner = refinement();
    return refiner != nullptr &&
           checker_.is_improving_ray(
               {ray, refiner->refine_columns(*engine_, result_.basis, ray, true)});
  });
}

}  // namespace smm
