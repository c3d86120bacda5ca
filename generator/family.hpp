#pragma once

#include <string>

namespace smm {

enum class FamilyKind {
  dense,       ///< Planes tangent to the unit ball, and a box.
  sparse,      ///< Sparse and badly scaled, with bounds and equalities.
  degenerate,  ///< Small integer data, with many rows through the same vertices.
  authors,     ///< A box of side 200, cut by planes that keep its centre inside.
  planning,    ///< Multi-period production and flow models: the structure of real LPs.
  network,     ///< Flows with losses and shared limits.
  covering,    ///< Covers and partitions, with columns of very different lengths.
  files,       ///< The user's own problems, with noise.
  scenarios,   ///< An HDF5 file of them that share a matrix. Only for learning that one family.
};

enum class FamilyStart {
  standard,  ///< The solver's default: the point within the bounds that is nearest the origin.
  vertex,    ///< A far vertex: the optimum of a random objective that opposes the real one.
  mixed,     ///< Either, with equal chance.
};

/// A distribution of problems. Every generated kind is feasible and bounded.
struct Family {
  FamilyKind kind = FamilyKind::dense;
  int min_variables = 10;
  int max_variables = 10;
  double rows_per_variable = 4.0;  ///< Not for the kinds from planning on.
  FamilyStart start = FamilyStart::mixed;
  double weight = 1.0;  ///< Its share in a mixture.

  std::string path;  ///< Files: one problem file, or a folder of them. Scenarios: their file.
  double cost_noise = 0.0;  ///< Files: the relative standard deviation of each cost.
  double rhs_noise = 0.0;   ///< Files: the same for each right-hand side.
};

}  // namespace smm
