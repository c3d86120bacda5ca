#include "core/interior/interior_point.hpp"

#include <algorithm>
#include <cmath>

#include "core/interior/tolerances.hpp"

namespace smm {
namespace {

using Eigen::VectorXd;

// Of the longest step.
constexpr double kStepShare = 0.9995;
// The target is at least the cube of this, times the mean product.
constexpr double kLeastReachedShare = 1e-3;
// A corrector aims at a step that is so much longer, and is the last unless it gains the second
// share of that. It moves the products that lie beyond the third factor of the target.
constexpr double kStepGain = 0.4;
constexpr double kLeastGainShare = 0.1;
constexpr double kProductSpread = 10.0;
constexpr double kMostCorrectors = 4.0;
// Beside that of a bound as far away as the origin. More holds back the angles of a power grid,
// which must move together.
constexpr double kFreeDamping = 1e-3;
// The method has stalled if its error has not fallen to this share in so many iterations.
constexpr double kProgress = 0.8;
constexpr int kPatience = 15;
constexpr int kPatienceNearEnd = 3;

// Each doubling of the factorisation's work over a solve's pays for another corrector.
int count_solves(const ScaledLp& lp, const NewtonShape& shape) {
  const double ratio =
      (1.0 + NewtonSystem::factor_work(lp, shape)) / (1.0 + NewtonSystem::solve_work(lp, shape));
  return 2 + static_cast<int>(std::clamp(std::log2(ratio), 1.0, kMostCorrectors));
}

}  // namespace

InteriorPoint::InteriorPoint(const ScaledLp& lp, const NewtonShape& shape, int threads)
    : lp_(lp),
      system_(lp, shape, threads),
      most_solves_(count_solves(lp, shape)),
      best_z_(VectorXd::Zero(lp.variables())),
      best_y_(VectorXd::Zero(lp.rows())) {
  system_.set_diagonal(VectorXd::Ones(lp.variables()));
}

double InteriorPoint::iteration_work(const ScaledLp& lp, const NewtonShape& shape) {
  return NewtonSystem::factor_work(lp, shape) +
         count_solves(lp, shape) * NewtonSystem::solve_work(lp, shape);
}

InteriorPoint::Turn InteriorPoint::iterate(Budget& budget) {
  if (has_ended()) return Turn::ended;
  if (!(measures_.iteration < 0 ? budget.allows_work() : budget.allows_step()))
    return Turn::stopped;
  if (!system_.factorise(budget)) return Turn::stopped;
  if (measures_.iteration < 0) {
    start(budget);
  } else {
    while (solves_ < most_solves_) {
      if (solves_ == 0) {
        predict(budget);
      } else if (solves_ == 1) {
        find_direction(changes_, direction_, budget);
      } else if (!correct(budget)) {
        break;
      }
      ++solves_;
      if (!budget.allows_work()) return Turn::stopped;
    }
    move();
    budget.count_step(false, false);
  }
  solves_ = 0;
  find_residuals();
  measure();
  return Turn::moved;
}

// Mehrotra's: the points nearest to the bounds and to zero reduced costs, moved inside by as much
// as balances the products.
void InteriorPoint::start(Budget& budget) {
  const auto sides = std::ssize(lp_.sides);
  VectorXd nearest = VectorXd::Zero(lp_.variables());
  VectorXd counts = nearest;
  for (int k = 0; k < sides; ++k) {
    const auto [v, sign] = lp_.sides[k];
    if (lp_.bounds[k] > 0.0) nearest[v] = sign * lp_.bounds[k];
    ++counts[v];
  }
  system_.solve(-nearest, lp_.rhs, kInfinity, now_.z, now_.y, budget);
  system_.solve(lp_.cost, VectorXd::Zero(lp_.rows()), kInfinity, by_variable_, now_.y, budget);
  VectorXd& slacks = now_.slacks = -lp_.bounds;
  VectorXd& multipliers = now_.multipliers = slacks;
  for (int k = 0; k < sides; ++k) {
    const auto [v, sign] = lp_.sides[k];
    slacks[k] += sign * now_.z[v];
    multipliers[k] = -sign * by_variable_[v] / counts[v];
  }
  if (sides == 0) return;
  for (VectorXd* each : {&slacks, &multipliers})
    each->array() += 1.0 - 1.5 * std::min(each->minCoeff(), 0.0);
  const double half_product = 0.5 * slacks.dot(multipliers);
  const double slack_sum = slacks.sum();
  slacks.array() += half_product / multipliers.sum();
  multipliers.array() += half_product / slack_sum;
}

// Newton's, towards zero residuals and these changes of the products.
void InteriorPoint::find_direction(const VectorXd& products, Direction& direction, Budget& budget) {
  const auto sides = std::ssize(lp_.sides);
  by_variable_ = cost_residuals_;
  for (int k = 0; k < sides; ++k) {
    by_variable_[lp_.sides[k].variable] -= lp_.sides[k].sign * inverse_slacks_[k] *
                                           (products[k] + now_.multipliers[k] * side_residuals_[k]);
  }
  // The predictor is only a guide, and needs no refinement.
  const double scale =
      std::max(largest_of(row_residuals_),
               std::clamp(mean_product_, interior::kOptimal, interior::kLargestSolveScale));
  const double allowed = solves_ == 0 ? kInfinity : interior::kSolveAccuracy * scale;
  system_.solve(by_variable_, row_residuals_, allowed, direction.z, direction.y, budget);
  direction.slacks.resize(sides);
  direction.multipliers.resize(sides);
  for (int k = 0; k < sides; ++k) {
    direction.slacks[k] =
        lp_.sides[k].sign * direction.z[lp_.sides[k].variable] - side_residuals_[k];
  }
  direction.multipliers =
      (products - now_.multipliers.cwiseProduct(direction.slacks)).cwiseProduct(inverse_slacks_);
  const auto longest = [&](const auto& rates) {
    return 1.0 / std::max(sides > 0 ? -rates.minCoeff() : 0.0, kStepShare);
  };
  direction.primal_step = longest(direction.slacks.cwiseProduct(inverse_slacks_));
  direction.dual_step = longest(direction.multipliers.cwiseQuotient(now_.multipliers));
}

// The further the affine direction gets, the lower the target.
void InteriorPoint::predict(Budget& budget) {
  changes_ = -now_.slacks.cwiseProduct(now_.multipliers);
  find_direction(changes_, direction_, budget);
  const double reached =
      (now_.slacks + std::min(direction_.primal_step, 1.0) * direction_.slacks)
          .dot(now_.multipliers + std::min(direction_.dual_step, 1.0) * direction_.multipliers);
  target_ =
      mean_product_ * std::pow(std::clamp(reached / -changes_.sum(), kLeastReachedShare, 1.0), 3);
  changes_.array() += target_ - direction_.slacks.array() * direction_.multipliers.array();
}

// Takes a longer step for granted, and brings the products there nearer to the target. False if no
// further corrector is worth a try.
bool InteriorPoint::correct(Budget& budget) {
  const double steps = direction_.primal_step + direction_.dual_step;
  if (steps > 2.0 - 2.0 * kLeastGainShare * kStepGain) return false;
  const auto reached = [](const VectorXd& from, const VectorXd& direction, double step) {
    return from.array() + std::min(step + kStepGain, 1.0) * direction.array();
  };
  const auto products = reached(now_.slacks, direction_.slacks, direction_.primal_step) *
                        reached(now_.multipliers, direction_.multipliers, direction_.dual_step);
  const double most = kProductSpread * target_;
  changes_.array() += (products.max(target_ / kProductSpread).min(most) - products).max(-most);
  find_direction(changes_, trial_, budget);
  const double gain = trial_.primal_step + trial_.dual_step - steps;
  if (gain > 0.0) std::swap(direction_, trial_);
  return gain > 2.0 * kLeastGainShare * kStepGain;
}

void InteriorPoint::move() {
  const double primal = kStepShare * direction_.primal_step;
  const double dual = kStepShare * direction_.dual_step;
  now_.z += primal * direction_.z;
  now_.slacks += primal * direction_.slacks;
  now_.y += dual * direction_.y;
  now_.multipliers += dual * direction_.multipliers;
}

// And sets up the next Newton system.
void InteriorPoint::find_residuals() {
  const auto sides = std::ssize(lp_.sides);
  mean_product_ =
      now_.slacks.dot(now_.multipliers) / static_cast<double>(std::max(sides, std::ptrdiff_t{1}));
  row_residuals_ = lp_.rhs - lp_.matrix * now_.z;
  cost_residuals_ = lp_.cost - lp_.matrix.transpose() * now_.y;
  side_residuals_ = lp_.bounds + now_.slacks;
  inverse_slacks_ = now_.slacks.cwiseInverse();
  VectorXd& diagonal = by_variable_.setZero();
  for (int k = 0; k < sides; ++k) {
    const auto [v, sign] = lp_.sides[k];
    side_residuals_[k] -= sign * now_.z[v];
    cost_residuals_[v] -= sign * now_.multipliers[k];
    diagonal[v] += now_.multipliers[k] * inverse_slacks_[k];
  }
  // A free variable is damped as if it had a distant bound.
  for (int v = 0; v < lp_.variables(); ++v) {
    if (diagonal[v] == 0.0)
      diagonal[v] = kFreeDamping * std::min(mean_product_ / (1.0 + now_.z[v] * now_.z[v]), 1.0);
  }
  system_.set_diagonal(diagonal);
}

void InteriorPoint::measure() {
  const double product = mean_product_ * static_cast<double>(lp_.sides.size());
  const double primal = lp_.cost.dot(now_.z);
  const double dual = lp_.rhs.dot(now_.y) + lp_.bounds.dot(now_.multipliers);
  measures_ = {measures_.iteration + 1,
               lp_.user_objective(primal),
               lp_.user_objective(dual),
               std::max(largest_of(row_residuals_), largest_of(side_residuals_)) /
                   (1.0 + std::max(largest_of(lp_.rhs), largest_of(now_.z))),
               largest_of(cost_residuals_) / (1.0 + largest_of(lp_.cost)),
               product / (1.0 + std::abs(primal))};
  // NaN is no progress.
  const double error = measures_.primal_residual + measures_.dual_residual + measures_.gap;
  if (error < best_error_) {
    best_error_ = error;
    best_z_ = now_.z;
    best_y_ = now_.y;
  }
  // The relative gap stands still while the objective falls as quickly as the products.
  const bool is_closing = measures_.gap > 0.5 * error && product < kProgress * product_at_progress_;
  if (error < kProgress * error_at_progress_ || is_closing) {
    error_at_progress_ = std::min(error, error_at_progress_);
    product_at_progress_ = product;
    last_progress_ = measures_.iteration;
  }
}

bool InteriorPoint::has_ended() const {
  const int patience = best_error_ < interior::kNearEnd ? kPatienceNearEnd : kPatience;
  return best_error_ <= interior::kOptimal || measures_.iteration - last_progress_ >= patience ||
         std::isnan(mean_product_);
}

}  // namespace smm
