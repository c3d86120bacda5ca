// Many exchanges at once, from the central basis to a ranked one. Highway includes this once per
// instruction set.
#if defined(SMM_SIMPLEX_PIVOT_BLOCK_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SMM_SIMPLEX_PIVOT_BLOCK_INL
#undef SMM_SIMPLEX_PIVOT_BLOCK_INL
#else
#define SMM_SIMPLEX_PIVOT_BLOCK_INL
#endif

#include "core/simplex/family/core_vertex-inl.hpp"
#include "core/support/transpose-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {

/// Gauss-Jordan elimination among only those rows that may leave the basis, each in a *slot*. The
/// likeliest columns enter first. Each takes the place of the unlikeliest row that it has a sound
/// pivot in, unless that row is likelier than itself.
class BlockElimination {
 public:
  explicit BlockElimination(CoreVertex& vertex)
      : vertex_(vertex), walk_(vertex.walk), room_(walk_.elimination) {}

  /// The walk must be on the central basis.
  void run() {
    list_candidates();
    for (const auto& [doubt, q] : room_.entering) {
      if (pivots() == most_pivots_ || !vertex_.can_go_on()) break;
      double* const column = column_of(pivots());
      write_column(q, column);
      Greatest best;
      for (int s = 0; s < slots_; s += kLanes)
        best.offer(hn::Mul(hn::Abs(load(column + s)), load(&room_.weights[s])), s);
      const int slot = best.position();
      if (slot >= 0 && std::abs(column[slot]) >= kLeastMovePivot &&
          room_.leaving[slot].first < -doubt)
        exchange(slot, q, column);
    }
    write_inverses();
  }

 private:
  // Cycles: of a candidate, and of a vector in a column's passes.
  static constexpr double kCandidateWork = 100.0;
  static constexpr double kVectorWork = 1.0;

  int pivots() const { return static_cast<int>(walk_.rows.block.indices.size()); }
  double* column_of(int pivot) const {
    return walk_.columns.block.inverse.data() + std::ptrdiff_t{slots_} * pivot;
  }

  void list_candidates() {
    room_.leaving.clear();
    room_.entering.clear();
    for (const auto [number, rank, side] : walk_.start) {
      if (number >= walk_.rows.size) {
        if (rank > -RankedVariable::kDoubt)
          room_.entering.emplace_back(-rank, number - walk_.rows.size);
      } else if (rank < RankedVariable::kDoubt &&
                 std::ssize(room_.leaving) < CoreWalk::kLargestBlock) {
        room_.leaving.emplace_back(rank, number);
      }
    }
    std::ranges::sort(room_.entering);
    slots_ = padded(static_cast<int>(room_.leaving.size()));
    most_pivots_ = static_cast<int>(std::min(room_.leaving.size(), room_.entering.size()));
    room_.weights.assign(slots_, 0.0);
    room_.pivots.assign(slots_, -1);
    room_.slots.assign(walk_.rows.size, -1.0);
    for (int s = 0; s < std::ssize(room_.leaving); ++s) {
      room_.weights[s] = std::exp(-room_.leaving[s].first);
      room_.slots[room_.leaving[s].second] = s;
    }
    room_.listed.resize(slots_ + kPadding);
    room_.factors.resize(slots_);
    for (CoreVariables* each : {&walk_.rows, &walk_.columns}) {
      const std::size_t size = std::size_t{1} * slots_ * (padded(most_pivots_) + 1);
      if (each->block.inverse.size() < size) each->block.inverse.resize(size);
    }
    walk_.work += kCandidateWork * static_cast<double>(room_.entering.size() + slots_);
  }

  // That of the tableau as it now is.
  void write_column(int q, double* column) {
    const Blocks line = Blocks::of(walk_.core->columns().lines, q);
    const double* const slots = room_.slots.data();
    int* const listed = room_.listed.data();
    int* end = listed;
    line.for_each([&](int i, int k, Vector entries) HWY_ATTR {
      end = append_lanes_in_room(hn::And(is_nonzero(entries), hn::Ge(load(slots + i), zeros())), k,
                                 end);
    });
    for (int s = 0; s < slots_; s += kLanes) store(zeros(), column + s);
    int count = 0;
    for (const int position : std::span(listed, end)) {
      const int slot = static_cast<int>(slots[line.index_at(position)]);
      const int pivot = listed[count] = room_.pivots[slot];
      room_.factors[count] = -line.values[position];
      column[slot] = pivot < 0 ? line.values[position] : 0.0;
      count += pivot < 0 ? 0 : 1;
    }
    add_dense_lines(column_of(0), slots_, {listed, listed + count}, room_.factors.data(), column);
    walk_.work += kVectorWork * (line.count + (count + 3.0) * slots_ / kPadding);
  }

  void exchange(int slot, int q, double* column) {
    const double inverse = 1.0 / column[slot];
    int* const listed = room_.listed.data();
    int count = 0;
    for (int k = 0; k < pivots(); ++k) {
      listed[count] = k;
      count += std::abs(column_of(k)[slot]) > kCoreNoise ? 1 : 0;
    }
    // Only a part of a sparse column is worth a pass.
    int first = slots_;
    int end = 0;
    for (int s = 0; s < slots_; s += kLanes) {
      const Vector entries = hn::Mul(load(column + s), broadcast(inverse));
      const bool is_empty = hn::AllFalse(kTag, is_nonzero(entries));
      first = std::min(first, is_empty ? slots_ : s);
      end = is_empty ? end : s + kLanes;
      store(entries, column + s);
    }
    for (const int k : std::span(listed, count)) {
      double* const other = column_of(k);
      const double factor = -other[slot];
      for (int s = first; s < end; s += kLanes)
        store(hn::MulAdd(broadcast(factor), load(column + s), load(other + s)), other + s);
      other[slot] = factor * inverse;
    }
    column[slot] = inverse;
    walk_.work += kCandidateWork + pivots() + kVectorWork * 2.0 * count * (end - first) / kPadding;

    const int r = room_.leaving[slot].second;
    room_.weights[slot] = 0.0;
    room_.pivots[slot] = walk_.rows.block.pivots[r] = walk_.columns.block.pivots[q] = pivots();
    walk_.rows.block.indices.push_back(r);
    walk_.columns.block.indices.push_back(q);
    std::swap(walk_.rows.numbers[r], walk_.columns.numbers[q]);
  }

  // Line k of `from`, of that length, becomes entry k of each line that `to` gives.
  template <typename To>
  HWY_INLINE void transpose_lines(const double* from, int length, const To& to) const {
    for (int k = 0; k < padded(pivots()); k += kLanes) {
      for (int s = 0; s < length; s += kLanes) {
        Vector tile[kLanes];
        for (int t = 0; t < kLanes; ++t)
          tile[t] = k + t < pivots() ? load(from + std::ptrdiff_t{length} * (k + t) + s) : zeros();
        transpose(tile);
        for (int t = 0; t < kLanes; ++t) store(tile[t], to(s + t) + k);
      }
    }
  }

  // The slots without a pivot go to one spare line.
  void write_inverses() {
    const std::ptrdiff_t length = padded(pivots());
    double* const by_rows = walk_.rows.block.inverse.data();
    double* const by_columns = walk_.columns.block.inverse.data();
    transpose_lines(by_columns, slots_, [&](int slot) {
      return by_rows + length * (room_.pivots[slot] < 0 ? pivots() : room_.pivots[slot]);
    });
    transpose_lines(by_rows, static_cast<int>(length),
                    [&](int k) { return by_columns + length * k; });
    for (CoreVariables* each : {&walk_.rows, &walk_.columns})
      each->block.demands.assign(length, 0.0);
    walk_.work += 0.5 * slots_ * pivots();
  }

  CoreVertex& vertex_;
  CoreWalk& walk_;
  EliminationRoom& room_;
  int slots_ = 0;
  int most_pivots_ = 0;
};

}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
