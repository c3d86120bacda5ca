#pragma once

#include <span>
#include <utility>

#include "core/lp/lp_view.hpp"

namespace smm {

/// A sparse matrix that can lose rows and columns and add one row to another.
///
/// Invariant: each entry is in the doubly linked lists of its row and its column, which are alive,
/// and is not zero. There are never more entries than the matrix that set the sizes stores.
class EditableMatrix {
 public:
  struct Entry {
    double value;
    int index[2];  ///< Its row and its column.
    int next[2];   ///< In each of these.
    int previous[2];

    int row() const { return index[0]; }
    int column() const { return index[1]; }
  };

  /// The entries of one row (Axis 0) or column. The current one may be erased.
  template <int Axis>
  struct List {
    struct Iterator {
      const Entry& operator*() const { return entries[at]; }
      void operator++() {
        at = next;
        if (at >= 0) next = entries[at].next[Axis];
      }
      bool operator!=(int) const { return at >= 0; }

      const Entry* entries;
      int at;
      int next;
    };
    Iterator begin() const { return {entries, first, first < 0 ? -1 : entries[first].next[Axis]}; }
    int end() const { return -1; }
    const Entry& front() const { return entries[first]; }

    const Entry* entries;
    int first;
  };

  EditableMatrix(const Matrix& sizes, Arena& arena);

  void load(const RowSource& source);

  int rows() const { return static_cast<int>(heads_[0].size()); }
  int columns() const { return static_cast<int>(heads_[1].size()); }
  /// Negative for one that has been removed.
  int row_size(int row) const { return heads_[0][row].size; }
  int column_size(int column) const { return heads_[1][column].size; }
  List<0> row(int row) { return {entries_.data(), visit(heads_[0][row])}; }
  List<1> column(int column) { return {entries_.data(), visit(heads_[1][column])}; }
  int entries() const { return count_; }
  /// How many more entries there is room for.
  int room() const { return static_cast<int>(entries_.size()) - count_; }

  void remove_row(int row);
  void remove_column(int column);
  /// row += factor * the line. Entries that cancel are erased.
  void add_to_row(int row, double factor, const Line& line);

  double work() const { return work_; }
  double take_work() { return std::exchange(work_, 0.0); }

 private:
  struct Head {
    int first;
    int size;
  };

  int visit(const Head& head) {
    work_ += 20.0 + 8.0 * head.size;
    return head.first;
  }
  int find(int row, int column);
  void insert(int row, int column, double value);
  void erase(int at);

  std::span<Entry> entries_;
  std::span<Head> heads_[2];
  int count_ = 0;
  int used_ = 0;
  int first_free_ = -1;
  double work_ = 0.0;
};

}  // namespace smm
