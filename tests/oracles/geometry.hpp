#pragma once

#include <span>
#include <vector>

namespace smm::test {

using Vectors = std::vector<std::vector<double>>;

double dot(std::span<const double> a, std::span<const double> b);
double distance(std::span<const double> a, std::span<const double> b);

/// The columns of the pseudo-inverse of the matrix with these rows, by Eigen.
Vectors pseudo_inverse(const Vectors& rows);

/// The projection of `vector` on the cone of all d with normal'd <= 0 for each normal, found by
/// projecting on every face of the cone. Its time is exponential in the number of normals.
std::vector<double> project_on_cone(const std::vector<double>& vector, const Vectors& normals);

}  // namespace smm::test
