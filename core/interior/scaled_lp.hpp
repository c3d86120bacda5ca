#pragma once

#include <Eigen/SparseCore>
#include <vector>

#include "core/lp/lp_view.hpp"

namespace smm {

/// A problem as the interior-point method sees it: minimise cost' z with matrix z = rhs, and each
/// bound on a side of its own. Its variables are those columns, and values of rows, that can move.
struct ScaledLp {
  /// The side holds where sign * z[variable] >= bound.
  struct Side {
    int variable;
    float sign;
  };

  explicit ScaledLp(const LpView& problem);

  int rows() const { return static_cast<int>(matrix.rows()); }
  int variables() const { return static_cast<int>(matrix.cols()); }
  /// In the user's units and sense, without the problem's constant.
  double user_objective(double objective) const {
    return (objective * value_unit + fixed_cost) * cost_unit;
  }
  void write_point(const Eigen::VectorXd& z, std::span<double> x) const;
  void write_duals(const Eigen::VectorXd& y, std::span<double> duals) const;

  Eigen::SparseMatrix<double> matrix;
  Eigen::VectorXd cost;
  Eigen::VectorXd rhs;
  std::vector<Side> sides;
  Eigen::VectorXd bounds;  ///< By side.

  std::vector<int> walls;            ///< By variable: a column, or the columns plus a row.
  std::vector<double> scales;        ///< By wall.
  std::vector<double> fixed_values;  ///< By column, in the user's units.
  double value_unit = 1.0;
  double cost_unit = 1.0;  ///< Negative for a maximum.
  double fixed_cost = 0.0;
};

}  // namespace smm
