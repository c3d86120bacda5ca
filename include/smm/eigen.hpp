// Between Eigen's types and smm's. smm.hpp does not include this header, which needs Eigen 3.4.
#pragma once

#include <Eigen/Core>
#include <Eigen/SparseCore>
#include <cstddef>
#include <limits>
#include <span>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "smm/error.hpp"
#include "smm/matrix.hpp"

namespace smm {
namespace detail {

template <typename Derived>
std::string shape_text(const Eigen::EigenBase<Derived>& values) {
  return std::to_string(values.rows()) + " x " + std::to_string(values.cols());
}

template <typename Derived>
std::pair<int, int> matrix_shape(const Eigen::EigenBase<Derived>& values) {
  constexpr Eigen::Index kMost = std::numeric_limits<int>::max();
  if (values.rows() > kMost || values.cols() > kMost) {
    throw Error("a " + shape_text(values) + " matrix has too many rows or columns");
  }
  return {static_cast<int>(values.rows()), static_cast<int>(values.cols())};
}

template <typename Derived>
void require_vector(const Eigen::EigenBase<Derived>& values) {
  if (values.rows() > 1 && values.cols() > 1) {
    throw Error("a vector is needed, not a " + shape_text(values) + " matrix");
  }
}

template <typename Derived>
std::vector<double> row_after_row(const Eigen::DenseBase<Derived>& values) {
  using ByRows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  std::vector<double> copy(static_cast<std::size_t>(values.size()));
  Eigen::Map<ByRows>(copy.data(), values.rows(), values.cols()) =
      values.derived().template cast<double>();
  return copy;
}

}  // namespace detail

/// A dense copy of a matrix, an array, a map or an expression, in either storage order.
template <typename Derived>
Matrix to_matrix(const Eigen::DenseBase<Derived>& values) {
  const auto [rows, columns] = detail::matrix_shape(values);
  return Matrix::dense(rows, columns, detail::row_after_row(values));
}

/// A sparse copy, likewise. Stored zeros stay stored, so that an update can fill them.
template <typename Derived>
Matrix to_matrix(const Eigen::SparseMatrixBase<Derived>& values) {
  const auto [rows, columns] = detail::matrix_shape(values);
  using Stored =
      Eigen::SparseMatrix<double, Derived::IsRowMajor ? Eigen::RowMajor : Eigen::ColMajor,
                          typename Derived::StorageIndex>;
  const Stored stored = values.derived().template cast<double>();
  std::vector<Matrix::Entry> entries;
  entries.reserve(static_cast<std::size_t>(stored.nonZeros()));
  for (Eigen::Index outer = 0; outer < stored.outerSize(); ++outer) {
    for (typename Stored::InnerIterator entry(stored, outer); entry; ++entry) {
      entries.push_back(
          {static_cast<int>(entry.row()), static_cast<int>(entry.col()), entry.value()});
    }
  }
  return Matrix::sparse(rows, columns, entries);
}

/// A copy of a row, a column or an expression of that shape, for a Problem. Throws Error for any
/// other shape.
template <typename Derived>
std::vector<double> to_vector(const Eigen::DenseBase<Derived>& values) {
  detail::require_vector(values);
  return detail::row_after_row(values);
}

template <typename Derived>
std::vector<double> to_vector(const Eigen::SparseMatrixBase<Derived>& values) {
  detail::require_vector(values);
  return detail::row_after_row(values.toDense());
}

/// A view of a vector, for Solver::update and its kin. It allocates nothing, and is valid as long
/// as the vector is. Throws Error unless the values lie side by side; to_vector takes any.
template <typename Derived>
requires std::is_same_v<typename Derived::Scalar, double> &&
    ((Derived::Flags & Eigen::DirectAccessBit) !=
     0) std::span<const double> as_span(const Eigen::DenseBase<Derived>& values) {
  detail::require_vector(values);
  const Derived& vector = values.derived();
  if (vector.size() > 1 && (vector.rows() > 1 ? vector.rowStride() : vector.colStride()) != 1) {
    throw Error("as_span needs values that lie side by side; copy these with to_vector");
  }
  return {vector.data(), static_cast<std::size_t>(vector.size())};
}

/// A view of a vector of a Result or of Progress::x, valid as long as that is.
inline Eigen::Map<const Eigen::VectorXd> as_eigen(std::span<const double> values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

/// The view would outlive the vector.
void as_eigen(const std::vector<double>&&) = delete;

}  // namespace smm
