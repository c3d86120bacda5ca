#pragma once

#include "core/interior/newton_system.hpp"

namespace smm {

/// Mehrotra's predictor-corrector method, with Gondzio's further correctors. Its iterates need not
/// be feasible. It gives no verdict, but only the best point that it has reached.
class InteriorPoint {
 public:
  /// How good an iterate is. All but the objectives are relative.
  struct Measures {
    int iteration = -1;  ///< 0 at the start.
    double primal_objective = 0.0;
    double dual_objective = 0.0;
    double primal_residual = kInfinity;
    double dual_residual = kInfinity;
    double gap = kInfinity;
  };
  enum class Turn { stopped, moved, ended };

  /// Both must outlive it, and the shape must have its supernodes.
  InteriorPoint(const ScaledLp& lp, const NewtonShape& shape, int threads);

  /// Cycles of a usual iteration.
  static double iteration_work(const ScaledLp& lp, const NewtonShape& shape);

  /// Moves to the start, or by one step, unless the method has ended or the budget runs out. The
  /// next call then goes on from there.
  Turn iterate(Budget& budget);

  const Measures& measures() const { return measures_; }
  const Eigen::VectorXd& point() const { return now_.z; }
  const Eigen::VectorXd& best_point() const { return best_z_; }
  const Eigen::VectorXd& best_duals() const { return best_y_; }
  /// The sum of the residuals and the gap, at those two.
  double best_error() const { return best_error_; }

 private:
  /// An iterate, or a direction. Each side has a slack and a multiplier.
  struct Vectors {
    Eigen::VectorXd z;
    Eigen::VectorXd y;
    Eigen::VectorXd slacks;
    Eigen::VectorXd multipliers;
  };
  /// With the longest steps that keep the slacks, and the multipliers, positive.
  struct Direction : Vectors {
    double primal_step = 0.0;
    double dual_step = 0.0;
  };

  void start(Budget& budget);
  void find_direction(const Eigen::VectorXd& products, Direction& direction, Budget& budget);
  void predict(Budget& budget);
  bool correct(Budget& budget);
  void move();
  void find_residuals();
  void measure();
  bool has_ended() const;

  const ScaledLp& lp_;
  NewtonSystem system_;
  int most_solves_;
  int solves_ = 0;  // Of this iteration.
  Vectors now_;
  Direction direction_;
  Direction trial_;
  Eigen::VectorXd row_residuals_;
  Eigen::VectorXd side_residuals_;
  Eigen::VectorXd cost_residuals_;
  Eigen::VectorXd inverse_slacks_;
  Eigen::VectorXd changes_;  // That the direction is to make in each slack times its multiplier.
  Eigen::VectorXd by_variable_;
  double mean_product_ = 0.0;
  double target_ = 0.0;  // For the products.

  Measures measures_;
  Eigen::VectorXd best_z_;
  Eigen::VectorXd best_y_;
  double best_error_ = kInfinity;
  int last_progress_ = 0;  // An iteration.
  double error_at_progress_ = kInfinity;
  double product_at_progress_ = kInfinity;
};

}  // namespace smm
