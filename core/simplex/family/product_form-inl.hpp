// The tableau of one scenario: the central one plus a product of two lines for each exchange.
// Highway includes this once per instruction set.
#if defined(SMM_SIMPLEX_PRODUCT_FORM_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SMM_SIMPLEX_PRODUCT_FORM_INL
#undef SMM_SIMPLEX_PRODUCT_FORM_INL
#else
#define SMM_SIMPLEX_PRODUCT_FORM_INL
#endif

#include "core/simplex/family/core_walk.hpp"
#include "core/simplex/tolerances.hpp"
#include "core/support/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {

/// One line of a BlockLines.
struct Blocks {
  static Blocks of_all(const BlockLines& lines) {
    return {lines.places.data(), lines.values.data(), lines.blocks()};
  }
  static Blocks of(const BlockLines& lines, int k) {
    return of_all(lines).part(lines.starts[k], lines.starts[k + 1]);
  }
  Blocks part(int begin, int end) const {
    return {places + begin, values + lane_start(begin), end - begin};
  }

  /// Calls visit(index, position, entries) with each vector: its index in the whole line, and its
  /// position among the numbers that are stored.
  template <typename Visit>
  HWY_INLINE void for_each(const Visit& visit) const {
    const auto [own_places, own_values, own_count] = *this;  // No store can change these.
    for (int b = 0; b < own_count; ++b) {
      const int place = own_places[b];
      for (int k = 0; k < kPadding; k += kLanes)
        visit(place + k, b * kPadding + k, load(own_values + b * kPadding + k));
    }
  }

  HWY_INLINE void add_to(double* sums, double factor) const {
    for_each([=](int j, int, Vector entries) HWY_ATTR {
      store(hn::MulAdd(broadcast(factor), entries, load(sums + j)), sums + j);
    });
  }

  int index_at(int position) const { return places[position / kPadding] + position % kPadding; }
  /// -1 if that number is not stored.
  int position_of(int index) const {
    int before = 0;
    for (int b = 0; b < count; ++b) before += places[b] + kPadding <= index ? 1 : 0;
    return before < count && places[before] <= index ? before * kPadding + index % kPadding : -1;
  }

  const int* places;
  const double* values;
  int count;
};

/// Adds some of the lines of a dense matrix, each times the next factor. Their length is padded.
HWY_INLINE void add_dense_lines(const double* lines, int length, std::span<const int> listed,
                                const double* factors, double* sums) {
  in_groups<8>(length / kLanes, [&](int first, auto width) HWY_ATTR {
    Vector parts[decltype(width)::value];
    double* const out = sums + std::ptrdiff_t{first} * kLanes;
    for (int p = 0; p < width; ++p) parts[p] = load(out + p * kLanes);
    for (std::size_t k = 0; k < listed.size(); ++k) {
      const double* const line = lines + std::ptrdiff_t{length} * listed[k] + first * kLanes;
      for (int p = 0; p < width; ++p)
        parts[p] = hn::MulAdd(broadcast(factors[k]), load(line + p * kLanes), parts[p]);
    }
    for (int p = 0; p < width; ++p) store(parts[p], out + p * kLanes);
  });
}

/// An exchange on the pivot p = T[r][q] adds -(column q + e_r) (row r - e_q) / p to the tableau.
/// A line that it gives is valid until the next of its kind.
class ProductForm {
 public:
  explicit ProductForm(CoreWalk& walk) : walk_(walk) {}

  Blocks row(int r) {
    add_line(walk_.core->rows(), walk_.rows, r, walk_.columns, -1.0, 1.0);
    return sum_lines(walk_.rows, walk_.columns);
  }
  Blocks column(int q) {
    add_column(q, 1.0);
    return sum_columns();
  }
  /// A sum of many columns costs little more than one.
  void add_column(int q, double factor) {
    add_line(walk_.core->columns(), walk_.columns, q, walk_.rows, 1.0, factor);
  }
  Blocks sum_columns() { return sum_lines(walk_.columns, walk_.rows); }

  HWY_INLINE void add_central(const Core::Axis& axis, int index, double factor, double* sums) {
    const Blocks line = Blocks::of(axis.lines, index);
    line.add_to(sums, factor);
    walk_.work += kLineWork + kBlockWork * line.count;
  }

  /// With the last row and the last column, and the pivot's position in each.
  void exchange(const Blocks& row, int in_row, const Blocks& column, int in_column) {
    const int r = column.index_at(in_column);
    const int q = row.index_at(in_row);
    const int k = walk_.rows.pivoted[r] = walk_.columns.pivoted[q] = exchanges();
    std::swap(walk_.rows.numbers[r], walk_.columns.numbers[q]);
    const double pivot = column.values[in_column];
    walk_.inverse_pivots.push_back(1.0 / pivot);
    if (std::ssize(walk_.factors) <= k) {
      walk_.factors.resize(padded(2 * k + 1));
      walk_.listed_exchanges.resize(walk_.factors.size());
    }
    keep(walk_.columns.lines, row.count, in_row, pivot - 1.0, q);
    keep(walk_.rows.lines, column.count, in_column, pivot + 1.0, r);
  }

  /// Turns changes of the central rows' values into those of the present rows', with the present
  /// columns at rest. For `walk.columns`, the same with the reduced costs.
  void follow_exchanges(const CoreVariables& variables, double* changes) {
    follow_block(&variables == &walk_.rows ? walk_.columns : walk_.rows, variables, changes);
    const PivotLines& lines = variables.lines;
    for (int k = 0; k < exchanges(); ++k) {
      const double factor = -changes[lines.pivots[k]] * walk_.inverse_pivots[k];
      if (factor != 0.0) Blocks::of(lines, k).add_to(changes, factor);
    }
    walk_.work += kLineWork * exchanges() + kBlockWork * lines.blocks();
  }

  /// Of those after the block, and in it.
  int block_exchanges() const { return static_cast<int>(walk_.rows.block.indices.size()); }
  int exchanges() const { return static_cast<int>(walk_.inverse_pivots.size()); }

 private:
  // Cycles: of a line beside its blocks, of a block, and of looking at one entry.
  static constexpr int kLineWork = 20;
  static constexpr int kBlockWork = 2;
  static constexpr int kEntryWork = 3;

  // Begins on the line of one of `own`, which has an entry for each of `others`, and notes how much
  // of each exchange's line it needs. One that has had a pivot is that exchange's line over `sign`
  // times the pivot, so only later ones count.
  HWY_INLINE void add_line(const Core::Axis& central, CoreVariables& own, int index,
                           CoreVariables& others, double sign, double factor) {
    double* const factors = walk_.factors.data();
    const int last = own.pivoted[index];
    if (last >= 0) {
      factors[last] += sign * factor;
      walk_.corrections.emplace_back(others.lines.pivots[last], -sign * factor);
    } else if (const int pivot = own.block.pivots[index]; pivot >= 0) {
      own.block.demands[pivot] += sign * factor;
    } else {
      add_central(central, index, factor, others.sums.data());
    }
    has_central_lines_ = has_central_lines_ || last < 0;
    const std::vector<PivotLines::Block>& blocks = own.lines.by_place[index / kPadding];
    const double* const entries = own.lines.values.data() + index % kPadding;
    auto block = blocks.rbegin();
    for (; block != blocks.rend() && block->line > last; ++block)
      factors[block->line] -= factor * entries[lane_start(block->number)];
    walk_.work += kEntryWork * static_cast<int>(block - blocks.rbegin());
  }

  // Turns a sum of central lines of `own` into that after the block's exchanges. The block's own
  // lines are added in such amounts that the sums at its pivots become the demands.
  void follow_block(CoreVariables& own, const CoreVariables& others, double* sums) {
    const int size = block_exchanges();
    if (size == 0) return;
    const bool is_row = &own == &walk_.rows;
    const int* const crossed = others.block.indices.data();
    double* const amounts = own.block.demands.data();
    double* const factors = walk_.elimination.factors.data();
    int* const listed = walk_.elimination.listed.data();
    int count = 0;
    for (int k = 0; k < size; ++k) {
      const double miss = factors[count] = std::exchange(amounts[k], 0.0) - sums[crossed[k]];
      listed[count] = k;
      count += miss != 0.0 ? 1 : 0;
    }
    add_dense_lines(own.block.inverse.data(), padded(size), {listed, listed + count}, factors,
                    amounts);
    int* end = listed;
    for (int k = 0; k < size; k += kLanes)
      end = append_lanes_in_room(hn::Gt(hn::Abs(load(amounts + k)), broadcast(kCoreZero)), k, end);
    const Core::Axis& central = is_row ? walk_.core->rows() : walk_.core->columns();
    for (const int k : std::span(listed, end))
      add_central(central, own.block.indices[k], amounts[k], sums);
    const double sign = is_row ? -1.0 : 1.0;
    for (int k = 0; k < size; ++k) sums[crossed[k]] = sign * std::exchange(amounts[k], 0.0);
    walk_.work += (kEntryWork + 1.0 * count / kPadding) * size;
  }

  HWY_INLINE Blocks sum_lines(CoreVariables& own, CoreVariables& variables) {
    if (std::exchange(has_central_lines_, false))
      follow_block(own, variables, variables.sums.data());
    for (const auto& [index, amount] : walk_.corrections) variables.sums[index] += amount;
    walk_.corrections.clear();
    double* const factors = walk_.factors.data();
    int* const listed = walk_.listed_exchanges.data();
    int* end = listed;
    for (int k = 0, count = exchanges(); k < count; k += kLanes)
      end = append_lanes_in_room(is_nonzero(load(factors + k)), k, end);
    double* const sums = variables.sums.data();
    const double* const inverses = walk_.inverse_pivots.data();
    const Blocks all = Blocks::of_all(variables.lines);
    const int* const starts = variables.lines.starts.data();
    int blocks = 0;
    for (const int k : std::span(listed, end)) {
      const Blocks term = all.part(starts[k], starts[k + 1]);
      term.add_to(sums, std::exchange(factors[k], 0.0) * inverses[k]);
      blocks += term.count;
    }
    const double work = kLineWork * static_cast<double>(end - listed) + kBlockWork * blocks;
    walk_.exchange_work += work;
    walk_.work += work + 1.0 * kBlockWork * variables.size / kPadding;
    return pack(variables);
  }

  // Moves the sums to the end of the lines, where `keep` may make them one.
  static HWY_INLINE Blocks pack(CoreVariables& variables) {
    PivotLines& lines = variables.lines;
    const int size = variables.size;
    if (const std::size_t needed = lines.blocks() + size / kPadding; lines.places.size() < needed) {
      lines.places.resize(2 * needed);
      lines.values.resize(2 * needed * kPadding);
    }
    int* const places = lines.places.data() + lines.blocks();
    double* const values = lines.values.data() + lane_start(lines.blocks());
    double* const sums = variables.sums.data();
    int count = 0;
    for (int j = 0; j < size; j += kPadding) {
      bool is_empty = true;
      for (int k = 0; k < kPadding; k += kLanes) {
        const Vector sum = load(sums + j + k);
        const Mask counts = hn::Gt(hn::Abs(sum), broadcast(kCoreNoise));
        store(hn::IfThenElseZero(counts, sum), values + count * kPadding + k);
        store(zeros(), sums + j + k);
        is_empty &= hn::AllFalse(kTag, counts);
      }
      places[count] = j;
      count += is_empty ? 0 : 1;
    }
    return {places, values, count};
  }

  static HWY_INLINE void keep(PivotLines& lines, int count, int position, double value, int index) {
    const int first = lines.blocks();
    const int k = lines.lines();
    lines.values[lane_start(first) + position] = value;
    for (int b = first; b < first + count; ++b)
      lines.by_place[lines.places[b] / kPadding].push_back({k, b});
    lines.starts.push_back(first + count);
    lines.pivots.push_back(index);
  }

  CoreWalk& walk_;
  bool has_central_lines_ = false;  // In the sum that is being taken.
};

}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
