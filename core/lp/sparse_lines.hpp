#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

#include "core/support/arena.hpp"
#include "smm/matrix.hpp"

namespace smm {

/// A row or column: values with their indices, or all values where there are no indices.
using Line = Matrix::Row;

/// A sparse vector as a list, in any order, with room for every index once.
struct PackedVector {
  PackedVector(std::size_t room, Arena& arena)
      : indices(arena.take<int>(room + 1).data()), values(arena.take<double>(room + 1).data()) {}

  void push(int index, double value) {
    indices[count] = index;
    values[count++] = value;
  }
  Line line() const { return {{values, static_cast<std::size_t>(count)}, indices}; }

  int* indices;
  double* values;
  int count = 0;
};

/// Indices and values, side by side. Its room is only address space until it is used, so it can be
/// generous; where that is not enough, it moves to a larger piece of the arena.
class EntryPool {
 public:
  EntryPool(std::size_t room, Arena& arena, bool has_values = true)
      : arena_(arena), has_values_(has_values) {
    move_to(room, 0);
  }

  /// Makes room for `more` entries after the first `used`. The pointers may change.
  void make_room(std::size_t used, std::size_t more) {
    if (used + more > room_) move_to(2 * (used + more), used);
  }
  std::size_t room() const { return room_; }

  int* indices = nullptr;
  double* values = nullptr;

 private:
  void move_to(std::size_t room, std::size_t used) {
    int* new_indices = arena_.reserve<int>(room).data();
    std::copy_n(indices, used, new_indices);
    arena_.release(std::span(indices, room_));
    indices = new_indices;
    if (has_values_) {
      double* new_values = arena_.reserve<double>(room).data();
      std::copy_n(values, used, new_values);
      arena_.release(std::span(values, room_));
      values = new_values;
    }
    room_ = room;
  }

  Arena& arena_;
  bool has_values_;
  std::size_t room_ = 0;
};

/// Where a line lies in a pool.
struct Extent {
  int begin;
  int end;

  int size() const { return end - begin; }
};

/// A matrix by rows or by columns, one line after another.
struct CompressedLines {
  Line operator[](int k) const {
    return {{values + starts[k], static_cast<std::size_t>(size(k))}, indices + starts[k]};
  }
  int size(int k) const { return starts[k + 1] - starts[k]; }

  int* starts = nullptr;
  int* indices = nullptr;
  double* values = nullptr;
};

}  // namespace smm
