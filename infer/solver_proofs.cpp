// Takes an engine's evidence to the checker.
#include <algorithm>
#include <cmath>
#include <utility>

#include "infer/solver_state.hpp"

namespace smm {
namespace {

// What should be zero in a point or in duals is often 1e-16, and a row or column that has no other
// terms fails by it. Entries below each of these are dropped in turn, and the checker is asked
// again.
constexpr double kStrayEntries[] = {1e-13, 1e-11, 1e-9};

// False if no floor is left that changes anything.
bool drop_strays(std::span<double> values, std::span<const double>& floors, const Team& team) {
  for (; !floors.empty(); floors = floors.subspan(1)) {
    double dropped = 0.0;
    for (double& value : values) {
      if (value == 0.0 || !(std::abs(value) < floors.front())) continue;
      value = 0.0;
      dropped = 1.0;
    }
    if (team.max(dropped) > 0.0) return true;
  }
  return false;
}

// But for the entries that are outside by less than this share of themselves.
void move_within_bounds(const Problem& problem, std::span<double> x, double spared = 0.0) {
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double within = std::max(std::min(x[j], problem.upper[j]), problem.lower[j]);
    x[j] = std::abs(within - x[j]) > spared * std::abs(x[j]) ? within : x[j];
  }
}

}  // namespace

SolverState::Tails SolverState::tails_of(const Engine& engine) const {
  if (!engines_.is_precise(&engine)) return {};
  const auto& precise = static_cast<const PreciseEngine&>(engine);
  return {precise.column_tail(), precise.row_tail()};
}

// The ray of an unbounded problem has been checked already.
bool SolverState::proves(Status verdict, Engine& engine) {
  const std::size_t rows = problem_.row_lower.size();
  const Tails tails = tails_of(engine);
  if (verdict == Status::infeasible) {
    result_.farkas.resize(rows);
    return std::ranges::any_of(kNoiseFloors, [&](double noise) {
      engine.write_farkas(noise, result_.farkas);
      return checker_.proves_infeasible({result_.farkas, tails.rows});
    });
  }

  std::vector<double>& x = result_.x;
  x.resize(problem_.cost.size());
  engine.write_point(x);
  if (verdict == Status::optimal) {
    if (!std::exchange(are_duals_zero_, false)) result_.duals.clear();
    result_.duals.resize(rows);
    result_.reduced_costs.resize(x.size());
    engine.write_duals(result_.duals);
  }
  const auto find_flaw = [&] {
    move_within_bounds(problem_, x, tails.columns.empty() ? 0.0 : proof::kSideRounding);
    if (verdict == Status::unbounded)
      return checker_.proves_feasible({x, tails.columns}) ? Flaw::none : Flaw::point;
    return checker_.find_flaw({x, tails.columns}, {result_.duals, tails.rows},
                              result_.reduced_costs);
  };
  std::span<const double> point_floors = kStrayEntries;
  std::span<const double> dual_floors = kStrayEntries;
  for (Flaw flaw = find_flaw(); flaw != Flaw::none; flaw = find_flaw()) {
    if (!(flaw == Flaw::duals ? drop_strays(result_.duals, dual_floors, share_.team())
                              : drop_strays(x, point_floors, share_.team())))
      return false;
  }
  if (!tails.columns.empty()) move_within_bounds(problem_, x);
  return true;
}

// Often the basis is right, and only its point and duals need more digits. That takes no step.
bool SolverState::proves_precisely(Status verdict) {
  PreciseEngine* precise = engines_.precise();
  if (precise != nullptr) {
    if (verdict == Status::infeasible) return false;
    engine_->write_basis(result_.basis);
    precise->start({BasisView{result_.basis.columns, result_.basis.rows}, result_.x});
    if (precise->look()) return proves(verdict, *precise);
    if (!precise->is_overwhelmed()) return false;
  }
  checker_.set_lenient(true);
  return proves(verdict, *engine_);
}

bool SolverState::find_ray() {
  result_.ray.resize(problem_.cost.size());
  return std::ranges::any_of(kNoiseFloors, [&](double noise) {
    engine_->write_ray(noise, result_.ray);
    return checker_.is_improving_ray({result_.ray, tails_of(*engine_).columns});
  });
}

}  // namespace smm
