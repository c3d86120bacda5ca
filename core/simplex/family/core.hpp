#pragma once

#include <span>
#include <vector>

#include "core/simplex/family/block_lines.hpp"
#include "core/simplex/family/central_basis.hpp"

namespace smm {

/// The walls that change their state within a family, and their block of the central tableau: the
/// values of its rows are a constant plus that block times the values of its columns.
class Core {
 public:
  /// One rate of the central tableau.
  struct Entry {
    int basic;
    int nonbasic;
    double value;
  };

  /// The basic walls, or the nonbasic ones.
  struct Axis {
    int padded_size() const { return static_cast<int>(weights.size()); }

    std::vector<int> walls;
    BlockLines lines;
    /// Devex's, padded: a column's squared length, and a row's length, which takes fewer steps.
    AlignedVector weights;
  };

  /// Of these walls. Entries of other walls are left out.
  Core(const CentralBasis& central, std::span<const int> walls, std::span<const Entry> entries);

  /// Its rows and then its columns are numbered from 0, each kind padded. -1 for another wall.
  int number_of(int wall) const { return numbers_[wall]; }
  int wall_of(int number) const {
    const int column = number - rows_.padded_size();
    return column < 0 ? rows_.walls[number] : columns_.walls[column];
  }
  int size() const { return rows_.padded_size() + columns_.padded_size(); }
  const Axis& rows() const { return rows_; }
  const Axis& columns() const { return columns_; }
  void append_entries(std::vector<Entry>& entries) const;
  /// What follows the central solve, for the rows of the matrix that are rows of the core.
  const Substitution& row_sums() const { return row_sums_; }

 private:
  void number_walls();

  std::vector<int> numbers_;
  Axis rows_;
  Axis columns_;
  Substitution row_sums_;
};

}  // namespace smm
