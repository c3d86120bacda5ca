#include "core/simplex/precise/precise_lu.hpp"

#include <algorithm>
#include <utility>

#include "core/support/memory.hpp"

namespace smm {
namespace {

// A pivot may be this many bits below the largest entry of its column: there are bits to spare.
constexpr int kPivotBits = 8;
// About a millisecond.
constexpr double kWorkPerBudgetCheck = 3e6;
constexpr double kWorkPerProduct = 100.0;

// The limit allows for much fill, which a large problem seldom has.
std::size_t first_room(int columns, std::size_t most_entries) {
  constexpr std::size_t kLimitPerUsual = 6;
  if (columns <= kMostColumnsWithFullRoom) return most_entries;
  return std::max(spare_entries(most_entries), most_entries / kLimitPerUsual);
}

}  // namespace

double PreciseLu::bytes_needed(int most_rows, int columns, std::size_t most_entries) {
  return sizeof(Entry) * static_cast<double>(first_room(columns, most_entries)) +
         (sizeof(Line) + 2 * sizeof(int)) * (1.0 * most_rows + columns);
}

PreciseLu::PreciseLu(int most_rows, int columns, std::size_t most_entries, Arena& arena)
    : arena_(arena),
      most_entries_(most_entries),
      entries_(arena.reserve<Entry>(first_room(columns, most_entries))),
      rows_(arena.take<Line>(most_rows)),
      columns_(arena.take<Line>(columns)),
      pivots_(arena.take<int>(most_rows)),
      open_columns_(arena.take<int>(columns)),
      lone_rows_(arena.take<int>(most_rows)),
      places_(arena.take<int>(columns)) {}

void PreciseLu::clear(int rows) {
  row_count_ = rows;
  std::fill_n(rows_.begin(), rows, Line{});
  std::ranges::fill(columns_, Line{});
  std::ranges::fill(places_, kNone);
  used_ = 0;
  is_full_ = false;
}

void PreciseLu::add(int row, int column, const LongFloat& value) {
  if (is_full_ = used_ == most_entries_; is_full_) return;
  if (used_ == entries_.size()) {
    // The old entries stay in the arena, so a caller may still read through a reference to one.
    const std::span<Entry> larger = arena_.reserve<Entry>(std::min(2 * used_, most_entries_));
    std::ranges::copy(entries_, larger.begin());
    entries_ = larger;
  }
  const auto e = static_cast<int>(used_++);
  entries_[e] = {value, row, column, std::exchange(rows_[row].first, e),
                 std::exchange(columns_[column].first, e)};
  ++rows_[row].count;
  ++columns_[column].count;
}

PreciseLu::End PreciseLu::factorise(Budget& budget) {
  rank_ = open_count_ = cursor_ = lone_count_ = 0;
  for (int j = 0; j < std::ssize(columns_); ++j) {
    if (columns_[j].count > 0) open_columns_[open_count_++] = j;
  }
  for (int r = 0; r < row_count_; ++r) {
    if (rows_[r].count == 1) lone_rows_[lone_count_++] = r;
  }
  for (double work = 0.0; !is_full_;) {
    const int pivot = choose_pivot();
    if (pivot != kNone) work += open_count_ + kWorkPerProduct * eliminate(pivot);
    if (pivot != kNone && work < kWorkPerBudgetCheck) continue;
    budget.add_work(std::exchange(work, 0.0));
    if (pivot == kNone) return End::done;
    if (!budget.allows_work()) return End::out_of_budget;
  }
  return End::out_of_room;
}

// The only entry of a row, or else one of a shortest column.
int PreciseLu::choose_pivot() {
  while (lone_count_ > 0) {
    const int row = lone_rows_[--lone_count_];
    if (has_pivot_in_row(row) || rows_[row].count != 1) continue;
    int lone = kNone;
    for_each_in_row(row, [&](int e, const Entry& entry) {
      if (!has_pivot_in_column(entry.column) && entry.value.sign() != 0) lone = e;
    });
    if (lone != kNone) return lone;
  }
  const auto count_at = [&](int place) {
    return has_pivot_in_column(open_columns_[place]) ? 0 : columns_[open_columns_[place]].count;
  };
  while (open_count_ > 0) {
    int place = cursor_ = cursor_ < open_count_ ? cursor_ : 0;
    for (int left = open_count_; left > 0 && count_at(cursor_) > 1; --left) {
      if (count_at(place) < count_at(cursor_)) cursor_ = place;
      place = place + 1 < open_count_ ? place + 1 : 0;
    }
    const int column = std::exchange(open_columns_[cursor_], open_columns_[open_count_ - 1]);
    --open_count_;
    if (const int e = has_pivot_in_column(column) ? kNone : best_in_column(column); e != kNone)
      return e;
  }
  return kNone;
}

// Of the entries that are large enough, the one in the shortest row.
int PreciseLu::best_in_column(int column) const {
  const auto for_each_open = [&](const auto& visit) {
    for (int e = columns_[column].first; e != kNone; e = entries_[e].next_in_column) {
      if (!has_pivot_in_row(entries_[e].row) && entries_[e].value.sign() != 0)
        visit(e, entries_[e].value.exponent(), rows_[entries_[e].row].count);
    }
  };
  int largest = INT32_MIN;
  for_each_open([&](int, int exponent, int) { largest = std::max(largest, exponent); });
  int best = kNone;
  for_each_open([&](int e, int exponent, int count) {
    if (exponent + kPivotBits >= largest &&
        (best == kNone || count < rows_[entries_[best].row].count))
      best = e;
  });
  return best;
}

// Returns the number of products.
double PreciseLu::eliminate(int pivot) {
  const int pivot_row = entries_[pivot].row;
  const int pivot_column = entries_[pivot].column;
  const LongFloat inverse = entries_[pivot].value = entries_[pivot].value.inverse();
  rows_[pivot_row].pivot = columns_[pivot_column].pivot = rank_;
  pivots_[rank_++] = pivot;
  for_each_in_row(pivot_row, [&](int, const Entry& entry) { --columns_[entry.column].count; });

  double products = 8.0;
  for (int e = columns_[pivot_column].first; e != kNone; e = entries_[e].next_in_column) {
    const int row = entries_[e].row;
    if (has_pivot_in_row(row)) continue;
    const LongFloat factor = -(entries_[e].value = entries_[e].value * inverse);
    if (factor.sign() != 0 && rows_[pivot_row].count > 1) {
      for_each_in_row(row, [&](int own, const Entry& entry) { places_[entry.column] = own; });
      for_each_in_row(pivot_row, [&](int, const Entry& entry) {
        if (has_pivot_in_column(entry.column) || entry.value.sign() == 0) return;
        if (const int own = places_[entry.column]; own != kNone) {
          entries_[own].value.add_product(factor, entry.value);
        } else {
          add(row, entry.column, factor * entry.value);
        }
      });
      for_each_in_row(row, [&](int, const Entry& entry) { places_[entry.column] = kNone; });
    }
    products += rows_[pivot_row].count;
    if (--rows_[row].count == 1 && lone_count_ < row_count_) lone_rows_[lone_count_++] = row;
  }
  return products;
}

void PreciseLu::solve(std::span<LongFloat> by_row, std::span<LongFloat> by_column) const {
  for (int p = 0; p < rank_; ++p) {
    const int row = entries_[pivots_[p]].row;
    for_each_in_row(row, [&](int, const Entry& entry) {
      if (const int other = columns_[entry.column].pivot; other < p)
        by_row[row].add_product(-entry.value, by_row[entries_[pivots_[other]].row]);
    });
  }
  for (int p = rank_ - 1; p >= 0; --p) {
    const Entry& pivot = entries_[pivots_[p]];
    for_each_in_row(pivot.row, [&](int, const Entry& entry) {
      if (has_pivot_in_column(entry.column) && columns_[entry.column].pivot > p)
        by_row[pivot.row].add_product(-entry.value, by_column[entry.column]);
    });
    by_column[pivot.column] = by_row[pivot.row] * pivot.value;
  }
}

void PreciseLu::solve_transposed(std::span<LongFloat> by_column,
                                 std::span<LongFloat> by_row) const {
  for (int p = 0; p < rank_; ++p) {
    const Entry& pivot = entries_[pivots_[p]];
    by_row[pivot.row] = by_column[pivot.column] * pivot.value;
    for_each_in_row(pivot.row, [&](int, const Entry& entry) {
      if (has_pivot_in_column(entry.column) && columns_[entry.column].pivot > p)
        by_column[entry.column].add_product(-entry.value, by_row[pivot.row]);
    });
  }
  for (int p = rank_ - 1; p >= 0; --p) {
    const int row = entries_[pivots_[p]].row;
    for_each_in_row(row, [&](int, const Entry& entry) {
      if (const int other = columns_[entry.column].pivot; other < p)
        by_row[entries_[pivots_[other]].row].add_product(-entry.value, by_row[row]);
    });
  }
}

}  // namespace smm
