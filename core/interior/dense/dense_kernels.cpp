// Eigen chooses its vectors by the compiler's flags, so the build compiles this once for each
// instruction set. Each time it renames Eigen's namespace, or the linker would mix their templates.
#include "core/interior/dense/dense_kernels.hpp"

#include <Eigen/Core>

namespace smm {
namespace {

auto matrix_of(const DenseBlock& block) {
  return Eigen::Map<Eigen::MatrixXd, Eigen::Unaligned, Eigen::OuterStride<>>(
      block.values, block.rows, block.columns, block.stride);
}

void add_product(double factor, const DenseBlock& a, const DenseBlock& b, const DenseBlock& c) {
  matrix_of(c).noalias() += factor * matrix_of(a) * matrix_of(b).transpose();
}

void subtract_columns(const DenseBlock& a, const double* x, double* y) {
  Eigen::VectorXd::Map(y, a.rows).noalias() -= matrix_of(a) * Eigen::VectorXd::Map(x, a.columns);
}

void subtract_dots(const DenseBlock& a, const double* x, double* y) {
  Eigen::VectorXd::Map(y, a.columns).noalias() -=
      matrix_of(a).transpose() * Eigen::VectorXd::Map(x, a.rows);
}

}  // namespace

const DenseKernels* SMM_DENSE_KERNELS() {
  static constexpr DenseKernels kKernels{add_product, subtract_columns, subtract_dots};
  return &kKernels;
}

}  // namespace smm
