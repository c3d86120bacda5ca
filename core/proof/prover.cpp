#include "core/proof/prover.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/lp/row_product.hpp"
#include "core/lp/tolerances.hpp"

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

Prover::Repairing::Repairing(Prover& prover, Changes& changes) : prover_(prover) {
  prover.checker_.row_scan().forget();
  if (prover.repairs_ != nullptr) prover.repairs_->begin(changes);
}

Prover::Repairing::~Repairing() {
  if (prover_.repairs_ != nullptr) prover_.repairs_->withdraw();
}

std::optional<Status> Prover::judge(Status claim) {
  const Status verdict = claim == Status::optimal && has_ray_ ? Status::unbounded : claim;
  Judgement judged;
  if (claim == Status::optimal) {
    judged = judge_point(verdict);
  } else if (claim == Status::infeasible) {
    judged = judge_clash();
  } else if (claim == Status::unbounded && !has_ray_) {
    judged = judge_ray();
    if (judged.holds) {
      has_ray_ = true;
      engine_->drop_cost();
      return std::nullopt;
    }
  }
  return judged.holds ? verdict : mend(claim, judged);
}

std::optional<Status> Prover::mend(Status claim, Judgement judged) {
  if (!judged.repaired.any() && checker_.has_crossing_sides()) {
    result_.farkas.assign(problem_.row_lower.size(), 0.0);
    return Status::infeasible;
  }
  if (!judged.repaired.any() && engine_->can_correct()) {
    const bool has_point = claim == Status::optimal || claim == Status::infeasible;
    judged.repaired = repairs().tidy(has_point ? result_.x : std::span<double>());
  }
  if (!judged.repaired.any() && engine_->is_precise()) judged.repaired = repairs().take_out_noise();
  if (judged.repaired.any()) {
    engine_->resume(judged.repaired, true);
    if (has_ray_) engine_->drop_cost();
  } else if (!engine_->take_more_care(claim, judged.flaw)) {
    return Status::inaccurate;
  }
  if (!job_.budget.allows_work()) return job_.budget.reason();
  return std::nullopt;
}

// Null where the engine cannot refine its last claim. Else the result has the basis of that.
Refinement* Prover::refinement() {
  if (!engine_->can_correct()) return nullptr;
  engine_->write_basis(result_.basis);
  if (refinement_ == nullptr) refinement_ = &job_.arena.make<Refinement>(job_);
  return refinement_;
}

Repairs& Prover::repairs() {
  if (repairs_ == nullptr) repairs_ = &job_.arena.make<Repairs>(problem_, checker_, job_.arena);
  return *repairs_;
}

Prover::Judgement Prover::judge_point(Status verdict) {
  if (const Flaw flaw = check_point(verdict); flaw != Flaw::none) return {.flaw = flaw};
  if (!has_repairs()) return {.holds = true};
  const Changes undone =
      verdict == Status::optimal
          ? repairs_->undo_excess(result_.x, result_.duals, result_.reduced_costs)
          : repairs_->undo_excess(result_.x, {}, {});
  return {!undone.any(), undone};
}

Prover::Judgement Prover::judge_clash() {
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

Prover::Judgement Prover::judge_ray() {
  if (const Changes undone = has_repairs() ? repairs_->put_back_strays() : Changes{}; undone.any())
    return {.repaired = undone};
  if (!find_ray()) return {};
  const Changes tidied = checker_.is_narrow_ray(result_.ray) ? repairs().tidy({}) : Changes{};
  return {!tidied.any(), tidied};
}

Flaw Prover::find_flaw(Status verdict, std::span<const double> point_tail,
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
Flaw Prover::check_point(Status verdict) {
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
  const Flaw flaw = find_flaw(verdict, engine_->column_tail(), engine_->row_tail());
  Refinement* const refiner = flaw != Flaw::none ? refinement() : nullptr;
  if (refiner == nullptr) return flaw;
  if (flaw == Flaw::point) {  // Mostly one round is enough, and the duals need none.
    write_evidence();
    const auto tail = refiner->refine_columns(*engine_, result_.basis, result_.x, false, 1);
    if (find_flaw(verdict, tail, {}) == Flaw::none) return Flaw::none;
  }
  write_evidence();
  const std::span<const double> point_tail =
      refiner->refine_columns(*engine_, result_.basis, result_.x, false);
  return find_flaw(verdict, point_tail,
                   has_duals ? refiner->refine_rows(*engine_, result_.basis, result_.duals, false)
                             : std::span<const double>());
}

// The first of the engine's Farkas vectors that shows a gap, and the point where it was found.
Clash Prover::find_clash() {
  std::vector<double>& farkas = result_.farkas;
  result_.x.resize(problem_.cost.size());
  engine_->write_point(result_.x);
  move_within_bounds(problem_, result_.x);
  farkas.resize(problem_.row_lower.size());
  for (const double noise : kNoiseFloors) {
    engine_->write_farkas(noise, farkas);
    std::span<const double> tail = engine_->row_tail();
    Clash clash = checker_.find_clash({farkas, tail}, result_.x);
    if (Refinement* const refiner = clash.is_proof ? nullptr : refinement()) {
      tail = refiner->refine_rows(*engine_, result_.basis, farkas, true);
      clash = checker_.find_clash({farkas, tail}, result_.x);
    }
    if (clash.is_proof || clash.gap > 0.0) return clash;
  }
  return {};
}

bool Prover::find_ray() {
  std::vector<double>& ray = result_.ray;
  ray.resize(problem_.cost.size());
  return std::ranges::any_of(kNoiseFloors, [&](double noise) {
    engine_->write_ray(noise, ray);
    if (checker_.is_improving_ray({ray, engine_->column_tail()})) return true;
    Refinement* const refiner = refinement();
    return refiner != nullptr &&
           checker_.is_improving_ray(
               {ray, refiner->refine_columns(*engine_, result_.basis, ray, true)});
  });
}

}  // namespace smm
