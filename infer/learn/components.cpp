#include "infer/learn/components.hpp"

#include <Eigen/Eigenvalues>

namespace smm {

// From the smaller of the two Gram matrices.
Components principal_components(const Eigen::MatrixXd& data) {
  constexpr double kRounding = 1e-11;
  if (data.rows() == 0 || data.cols() < 2) return {Eigen::MatrixXd(data.rows(), 0), {}};
  const bool is_tall = data.rows() > data.cols();
  const Eigen::MatrixXd wide = is_tall ? data.transpose() : data;
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(wide * wide.transpose());
  const Eigen::VectorXd& rising = solver.eigenvalues();
  const Eigen::Index count = (rising.array() > kRounding * rising.maxCoeff()).count();
  Components found{solver.eigenvectors().rightCols(count).rowwise().reverse(),
                   rising.tail(count).reverse() / static_cast<double>(data.cols() - 1)};
  if (is_tall) found.axes = Eigen::MatrixXd(data * found.axes).colwise().normalized();
  return found;
}

}  // namespace smm
