#pragma once

#include <optional>

#include "core/interior/scaled_lp.hpp"
#include "core/interior/supernodes.hpp"

namespace smm {

/// The pattern of a problem's Newton systems, ordered and factorised symbolically.
///
/// Most variables are eliminated at once, which gives the normal equations. One whose column is
/// long beside its rows would fill those in, and so is *kept*: it follows the rows as a node of its
/// own, with a negative pivot.
struct NewtonShape {
  /// What an eliminated variable adds to a row's column: the rest of its own entries from there on.
  struct Term {
    int variable;
    int begin;
    int end;
  };

  /// It stops short, without supernodes, where it would need more bytes than these.
  NewtonShape(const ScaledLp& lp, double most_bytes);

  double bytes = 0.0;     ///< For the whole method; or at least, if it has stopped short.
  double flops = 0.0;     ///< Of a factorisation.
  double products = 0.0;  ///< The multiply-adds of the terms.
  std::vector<int> kept;
  std::optional<Supernodes> supernodes;

  // By the supernodes' positions.
  std::vector<int> term_starts;
  std::vector<Term> terms;
  std::vector<int> entry_positions;
  std::vector<double> entry_values;
  Eigen::SparseMatrix<double> kept_entries;  ///< Below the diagonal.
};

}  // namespace smm
