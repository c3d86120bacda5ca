#pragma once

#include <span>

#include "core/lp/sparse_lines.hpp"
#include "core/support/budget.hpp"
#include "core/support/vector_kernels.hpp"

namespace smm {

/// The sizes that a factorisation must have room for.
struct FactorRoom {
  int rows;
  int columns;          ///< That may be offered at once.
  std::size_t entries;  ///< In those columns.
  std::size_t fill;     ///< Entries of L and U beyond those. Pools grow if there are more.
};

/// Gaussian elimination of a sparse matrix of any shape and rank: singletons first, then pivots by
/// Markowitz's count under a threshold, and a dense elimination of what has filled in.
///
/// Invariant: the rows and columns that have no pivot yet hold the Schur complement of the others.
class Markowitz {
 public:
  struct Pivot {
    int row;
    int column;  ///< Its place among the offered columns.
    double value;
    int lower_end;  ///< Its multipliers end here in lower(), and begin where the last pivot's end.
    int upper_end;  ///< Likewise the rest of its row in upper(); empty for a singleton.
  };

  Markowitz(const FactorRoom& room, Arena& arena);

  /// Offers these columns of the matrix, less the rows for which `is_open` is 0. All three must
  /// stay as they are until `run` has finished.
  void begin(const CompressedLines& matrix, std::span<const int> columns,
             std::span<const char> is_open, double threshold);
  /// False if the budget ran out; the next call goes on from there.
  bool run(Budget& budget);

  /// In order. Rows and columns that are left out depend on the others.
  std::span<const Pivot> pivots() const { return pivots_.first(pivot_count_); }
  /// The first so many pivots are singletons, whose rows of U are the matrix's own.
  int singletons() const { return singletons_; }
  /// Indexed by row.
  const EntryPool& lower() const { return lower_; }
  /// Indexed by place among the columns.
  const EntryPool& upper() const { return upper_; }
  double work() const { return work_; }

 private:
  // Lines in doubly linked lists, one for each count of entries.
  struct Buckets {
    void clear(int largest) { std::fill_n(first, largest + 1, -1); }
    void insert(int line, int count);
    void remove(int line, int count);

    int* first;
    int* next;
    int* previous;
  };
  struct Slice {
    int begin;
    int count;  // Negative once the line has its pivot.
    int room;
  };
  struct Choice {
    int row = -1;
    int column = -1;
  };

  Line offered(int column) const { return (*matrix_)[offered_[column]]; }
  void list_rows();
  void take_singletons();
  void pivot_on_singleton(int row, int column);
  void load_kernel();
  double largest_in(int column);
  Choice choose_pivot();
  void eliminate(Choice pivot);
  void update_column(int column, int pivot_row, int multipliers);
  void add_to_row(int row, int column);
  void remove_from_row(int row, int column);
  void drop_column(int column);
  void load_dense();
  void eliminate_dense_column();
  void finish_pivot(int row, int column, double value);

  const VectorKernels& kernels_ = vector_kernels();
  const CompressedLines* matrix_ = nullptr;
  std::span<const int> offered_;
  std::span<const char> is_open_;
  double threshold_ = 0.0;

  std::span<Slice> rows_;
  std::span<Slice> columns_;
  EntryPool row_pool_;  // Patterns alone.
  EntryPool column_pool_;
  int row_pool_end_ = 0;
  int column_pool_end_ = 0;
  Buckets row_buckets_;
  Buckets column_buckets_;
  std::span<double> largest_;  // Of each column; negative where it is not known.
  std::span<int> marks_;       // By row: its place among the pivot's multipliers, or -1.
  std::span<int> stack_;
  std::span<char> met_;
  int rows_left_ = 0;
  int columns_left_ = 0;
  int longest_ = 0;
  std::int64_t entries_left_ = 0;

  // The dense part is stored by columns, in column_pool_ from dense_begin_ on.
  bool is_dense_ = false;
  std::size_t dense_begin_ = 0;
  int dense_height_ = 0;
  std::span<int> dense_rows_;
  std::span<int> dense_columns_;

  std::span<Pivot> pivots_;
  int pivot_count_ = 0;
  int singletons_ = 0;
  EntryPool lower_;
  EntryPool upper_;
  int lower_end_ = 0;
  int upper_end_ = 0;
  double work_ = 0.0;
};

}  // namespace smm
