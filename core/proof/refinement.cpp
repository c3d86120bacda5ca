#include "core/proof/refinement.hpp"

#include <algorithm>
#include <cmath>

#include "core/lp/row_product.hpp"
#include "core/lp/scaling.hpp"
#include "core/lp/sides.hpp"
#include "core/proof/tolerances.hpp"

namespace smm {
namespace {

// In a ray or a Farkas vector, a sum that has cancelled to this share of its terms is meant as 0.
constexpr double kMeantAsZero = 1e-9;

// Its entries may fade over many decades, as in a power grid. A round mends only the largest
// residuals, so those that have cancelled to this share make way for the others.
constexpr double kCancelled = 0.01 * proof::kFullCancellation;
constexpr int kFarkasRounds = 10;

// Cycles, mostly of the exact sums.
double work_of_round(const Matrix& matrix) {
  return 15.0 * (static_cast<double>(matrix.values().size()) + matrix.rows() + matrix.columns());
}

// Signs are part of a ray's or a multiplier's proof, so there zeros must stay zeros.
void add(std::span<const double> change, double factor, bool keeps_zeros, std::span<double> head,
         std::span<double> tail) {
  for (std::size_t k = 0; k < head.size(); ++k) {
    if (change[k] == 0.0 || (keeps_zeros && head[k] == 0.0)) continue;
    ExactSum sum;
    sum.add_product(1.0, {head, tail}, k);
    sum.add(factor * change[k]);
    sum.add(-(head[k] = sum.result().value));
    for (std::size_t place = k; place < tail.size(); place += head.size())
      sum.add(-(tail[place] = sum.result().value));
  }
}

// A factorisation drops small numbers as noise. Returns the factor that undoes the scaling.
double scale_to_one(std::span<double> residuals) {
  const double largest = largest_in({residuals});
  if (!std::isnormal(largest)) return 0.0;
  const double size = power_of_two(std::clamp(rough_log2(largest), -1000.0, 1000.0));
  for (double& residual : residuals) residual /= size;
  return size;
}

}  // namespace

double Refinement::bytes_needed(const Matrix& matrix) {
  return sizeof(Refinement) + 512.0 + sizeof(ExactSum) * static_cast<double>(matrix.columns()) +
         sizeof(double) * (2 + kTailParts) * (1.0 * matrix.rows() + matrix.columns());
}

Refinement::Refinement(const Job& job)
    : job_(job),
      column_tail_(job.arena.take<double>(kTailParts * job.problem.cost.size())),
      row_tail_(job.arena.take<double>(kTailParts * job.problem.row_lower.size())),
      by_column_(job.arena.take<double>(job.problem.cost.size())),
      terms_(job.arena.take<double>(job.problem.cost.size())),
      by_row_(job.arena.take<double>(job.problem.row_lower.size())),
      sums_(job.arena.take<ExactSum>(by_column_.size())) {}

std::span<const double> Refinement::refine_columns(Engine& engine, const Basis& basis,
                                                   std::span<double> head, bool is_ray,
                                                   int rounds) {
  const Problem& problem = job_.problem;
  const auto residual = [&](int i) {
    const Matrix::Row row = problem.matrix.row(i);
    const double side =
        is_ray ? 0.0 : (basis.rows[i] < 0 ? problem.row_lower : problem.row_upper)[i];
    const double excess = exact_excess(row, {head, column_tail_}, side).value;
    return is_ray && std::abs(excess) > kMeantAsZero * terms_of(row, head) ? 0.0 : -excess;
  };
  std::ranges::fill(column_tail_, 0.0);
  for (int round = 0; round < rounds && job_.budget.allows_work(); ++round) {
    job_.budget.add_work(work_of_round(problem.matrix));
    for (int i = 0; i < problem.matrix.rows(); ++i)
      by_row_[i] = basis.rows[i] != 0 ? residual(i) : 0.0;
    const double size = scale_to_one(by_row_);
    if (size == 0.0) break;
    engine.correct_point(by_row_, by_column_);
    add(by_column_, size, is_ray, head, column_tail_);
  }
  return column_tail_;
}

std::span<const double> Refinement::refine_rows(Engine& engine, const Basis& basis,
                                                std::span<double> head, bool is_farkas) {
  const Problem& problem = job_.problem;
  std::ranges::fill(row_tail_, 0.0);
  for (int round = 0; round < (is_farkas ? kFarkasRounds : kRounds) && job_.budget.allows_work();
       ++round) {
    job_.budget.add_work(work_of_round(problem.matrix));
    std::ranges::fill(terms_, 0.0);
    std::ranges::fill(sums_, ExactSum{});
    for (int i = 0; i < problem.matrix.rows(); ++i) {
      const Matrix::Row row = problem.matrix.row(i);
      for (std::size_t k = 0; head[i] != 0.0 && k < row.values.size(); ++k) {
        sums_[row.column(k)].add_product(-row.values[k], {head, row_tail_}, i);
        terms_[row.column(k)] += std::abs(row.values[k] * head[i]);
      }
    }
    for (std::size_t j = 0; !is_farkas && j < sums_.size(); ++j) sums_[j].add(problem.cost[j]);
    for (std::size_t j = 0; j < sums_.size(); ++j) {
      const double residual = sums_[j].result().value;
      // Without the bound that its sum points to, a column must cancel, however small its terms
      // are.
      const bool is_left = is_farkas && std::abs(residual) > kMeantAsZero * terms_[j] &&
                           Sides::exists(residual < 0.0 ? problem.upper[j] : problem.lower[j]);
      const bool is_done = is_farkas && std::abs(residual) < kCancelled * terms_[j];
      by_column_[j] = basis.columns[j] != 0 || is_left || is_done ? 0.0 : residual;
    }
    const double size = scale_to_one(by_column_);
    if (size == 0.0) break;
    std::ranges::fill(by_row_, 0.0);
    engine.correct_duals(by_column_, by_row_);
    // The solve may have dropped a tiny multiplier as noise. That of an equality needs no sign.
    for (int i = 0; i < problem.matrix.rows(); ++i) {
      const bool may_begin = is_farkas && problem.row_lower[i] == problem.row_upper[i];
      if (head[i] == 0.0 && !may_begin) by_row_[i] = 0.0;
    }
    add(by_row_, size, false, head, row_tail_);
  }
  return row_tail_;
}

}  // namespace smm
