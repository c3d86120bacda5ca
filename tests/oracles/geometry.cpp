#include "oracles/geometry.hpp"

#include <Eigen/QR>
#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace smm::test {
namespace {

constexpr double kRounding = 1e-10;

std::vector<double> project_on_face(const std::vector<double>& vector, const Vectors& normals) {
  std::vector<double> projection = vector;
  const Vectors inverse = pseudo_inverse(normals);
  for (std::size_t i = 0; i < normals.size(); ++i) {
    const double product = dot(normals[i], vector);
    for (std::size_t j = 0; j < vector.size(); ++j) projection[j] -= inverse[i][j] * product;
  }
  return projection;
}

}  // namespace

double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

double distance(std::span<const double> a, std::span<const double> b) {
  double squares = 0.0;
  for (std::size_t j = 0; j < a.size(); ++j) squares += (a[j] - b[j]) * (a[j] - b[j]);
  return std::sqrt(squares);
}

Vectors pseudo_inverse(const Vectors& rows) {
  if (rows.empty()) return {};
  Eigen::MatrixXd matrix(std::ssize(rows), std::ssize(rows[0]));
  for (int i = 0; i < matrix.rows(); ++i) {
    for (int j = 0; j < matrix.cols(); ++j) matrix(i, j) = rows[i][j];
  }
  Eigen::CompleteOrthogonalDecomposition<Eigen::MatrixXd> factors;
  factors.setThreshold(kRounding);
  const Eigen::MatrixXd inverse = factors.compute(matrix).pseudoInverse();
  Vectors columns = rows;
  for (int i = 0; i < matrix.rows(); ++i) {
    for (int j = 0; j < matrix.cols(); ++j) columns[i][j] = inverse(j, i);
  }
  return columns;
}

std::vector<double> project_on_cone(const std::vector<double>& vector, const Vectors& normals) {
  std::vector<double> nearest(vector.size());
  for (unsigned subset = 0; subset < 1U << normals.size(); ++subset) {
    if (std::popcount(subset) >= std::ssize(vector)) continue;  // The apex, or a face met before.
    Vectors face;
    for (std::size_t i = 0; i < normals.size(); ++i) {
      if ((subset >> i & 1U) != 0) face.push_back(normals[i]);
    }
    const std::vector<double> candidate = project_on_face(vector, face);
    const bool is_in_cone = std::ranges::all_of(
        normals, [&](const auto& normal) { return dot(normal, candidate) <= kRounding; });
    if (is_in_cone && distance(candidate, vector) < distance(nearest, vector)) nearest = candidate;
  }
  return nearest;
}

}  // namespace smm::test
