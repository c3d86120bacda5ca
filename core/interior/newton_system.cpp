#include "core/interior/newton_system.hpp"

#include <utility>

#include "core/interior/tolerances.hpp"

namespace smm {
namespace {

using Entries = Eigen::SparseMatrix<double>::InnerIterator;

constexpr int kMostRefinements = 3;
// A refinement must leave no more than this share of the misses, for another to follow.
constexpr double kUsefulRefinement = 0.3;
// Cycles: of a product and of an entry in the assembly; of an entry and of a variable in a solve.
constexpr double kAssembledProductWork = 2.0;
constexpr double kAssembledEntryWork = 10.0;
constexpr double kMultipliedEntryWork = 5.0;
constexpr double kSolvedVariableWork = 40.0;

}  // namespace

NewtonSystem::NewtonSystem(const ScaledLp& lp, const NewtonShape& shape, int threads)
    : lp_(lp),
      shape_(shape),
      cholesky_(*shape.supernodes, threads),
      diagonal_(shape.supernodes->size()),
      misses_(diagonal_.size()),
      correction_(diagonal_.size()),
      by_position_(diagonal_.size()) {}

double NewtonSystem::factor_work(const ScaledLp& lp, const NewtonShape& shape) {
  return shape.supernodes->factor_work() + kAssembledProductWork * shape.products +
         kAssembledEntryWork * static_cast<double>(lp.matrix.nonZeros());
}

double NewtonSystem::solve_work(const ScaledLp& lp, const NewtonShape& shape) {
  return shape.supernodes->solve_work() + kSolvedVariableWork * lp.variables() +
         kMultipliedEntryWork * static_cast<double>(lp.matrix.nonZeros());
}

void NewtonSystem::set_diagonal(const Eigen::VectorXd& diagonal) {
  weights_ = (diagonal.array() + interior::kRegularisation).inverse();
  diagonal_.setConstant(interior::kRegularisation);
  int node = lp_.rows();
  for (const int v : shape_.kept)
    diagonal_[shape_.supernodes->positions()[node++]] = -1.0 / std::exchange(weights_[v], 0.0);
  cholesky_.forget();
  is_factorised_ = false;
}

void NewtonSystem::assemble(int position, const int* places, double* column) const {
  const int* const positions = shape_.entry_positions.data();
  const double* const values = shape_.entry_values.data();
  double squares = 0.0;
  for (int t = shape_.term_starts[position]; t < shape_.term_starts[position + 1]; ++t) {
    const auto [variable, begin, end] = shape_.terms[t];
    const double factor = weights_[variable] * values[begin];
    squares += factor * values[begin];
    for (int e = begin + 1; e < end; ++e) column[places[positions[e]]] += factor * values[e];
  }
  for (Entries it(shape_.kept_entries, position); it; ++it) column[places[it.index()]] = it.value();
  column[places[position]] =
      squares * (1.0 + interior::kRelativeRegularisation) + diagonal_[position];
}

bool NewtonSystem::factorise(Budget& budget) {
  if (is_factorised_) return true;
  is_factorised_ =
      cholesky_.factorise([this](int position, const int* places,
                                 double* column) { assemble(position, places, column); },
                          budget);
  if (is_factorised_) budget.add_work(factor_work_);
  return is_factorised_;
}

// One pass over the matrix moves the variables and takes that off the misses. Returns the largest
// that is left.
double NewtonSystem::add_correction(double sign, Eigen::VectorXd& dz, Eigen::VectorXd& dy) {
  const std::span<const int> positions = shape_.supernodes->positions();
  dy += sign * correction_.head(lp_.rows());
  for (int v = 0, node = lp_.rows(); v < lp_.variables(); ++v) {
    double product = 0.0;
    for (Entries it(lp_.matrix, v); it; ++it) product += it.value() * correction_[it.index()];
    double move = sign * weights_[v] * product;
    if (node < misses_.size() && shape_.kept[node - lp_.rows()] == v) {
      move = sign * correction_[node];
      misses_[node] -= sign * product + diagonal_[positions[node]] * move;
      ++node;
    }
    dz[v] += move;
    for (Entries it(lp_.matrix, v); it; ++it) misses_[it.index()] -= it.value() * move;
  }
  return largest_of(misses_);
}

void NewtonSystem::solve(const Eigen::VectorXd& g, const Eigen::VectorXd& r, double allowed,
                         Eigen::VectorXd& dz, Eigen::VectorXd& dy, Budget& budget) {
  const std::span<const int> positions = shape_.supernodes->positions();
  dz = -weights_.cwiseProduct(g);
  dy.setZero(lp_.rows());
  misses_ << r, g(shape_.kept);
  misses_.head(lp_.rows()).noalias() -= lp_.matrix * dz;
  double before = kInfinity;
  for (int round = 0; round <= kMostRefinements; ++round) {
    by_position_(positions) = misses_;
    cholesky_.solve({by_position_.data(), positions.size()});
    correction_ = by_position_(positions);
    budget.add_work(solve_work_);
    const double left = add_correction(1.0, dz, dy);
    if (left > before) add_correction(-1.0, dz, dy);
    if (left <= allowed || !(left < kUsefulRefinement * before)) return;
    before = left;
  }
}

}  // namespace smm
