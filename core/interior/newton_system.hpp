#pragma once

#include "core/interior/cholesky.hpp"
#include "core/interior/newton_shape.hpp"

namespace smm {

inline double largest_of(const Eigen::VectorXd& values) {
  return values.size() > 0 ? values.lpNorm<Eigen::Infinity>() : 0.0;
}

/// With the matrix K and a positive diagonal D: K' dy - D dz = g, and K dz = r.
class NewtonSystem {
 public:
  /// Both must outlive it, and the shape must have its supernodes.
  NewtonSystem(const ScaledLp& lp, const NewtonShape& shape, int threads);

  /// Cycles, of one factorisation and of one solve without refinement.
  static double factor_work(const ScaledLp& lp, const NewtonShape& shape);
  static double solve_work(const ScaledLp& lp, const NewtonShape& shape);

  void set_diagonal(const Eigen::VectorXd& diagonal);
  /// False if the budget ran out; the next call goes on from there.
  bool factorise(Budget& budget);
  /// It refines until no row is missed by more than `allowed`, or that no longer helps.
  void solve(const Eigen::VectorXd& g, const Eigen::VectorXd& r, double allowed,
             Eigen::VectorXd& dz, Eigen::VectorXd& dy, Budget& budget);

 private:
  void assemble(int position, const int* places, double* column) const;
  double add_correction(double sign, Eigen::VectorXd& dz, Eigen::VectorXd& dy);

  const ScaledLp& lp_;
  const NewtonShape& shape_;
  Cholesky cholesky_;
  double factor_work_ = factor_work(lp_, shape_);
  double solve_work_ = solve_work(lp_, shape_);
  bool is_factorised_ = false;
  Eigen::VectorXd weights_;     // By variable: 1 / D, or 0 for one that is kept.
  Eigen::VectorXd diagonal_;    // By position: what is added to the normal equations.
  Eigen::VectorXd misses_;      // By node.
  Eigen::VectorXd correction_;  // Likewise.
  Eigen::VectorXd by_position_;
};

}  // namespace smm
