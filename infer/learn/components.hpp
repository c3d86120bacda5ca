#pragma once

#include <Eigen/Core>
#include <algorithm>

namespace smm {

/// The directions in which data vary by more than rounding, by falling variance.
struct Components {
  Eigen::MatrixXd axes;  ///< Orthonormal columns.
  Eigen::VectorXd variances;
};

/// Of data that have a column for each sample, and the mean zero.
Components principal_components(const Eigen::MatrixXd& data);

/// A scale that stays finite, however small the deviation is.
inline float inverse_as_float(double deviation) {
  return static_cast<float>(1.0 / std::max(deviation, 1e-30));
}

}  // namespace smm
