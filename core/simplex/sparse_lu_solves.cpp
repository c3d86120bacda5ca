// The solves. Each comes in two forms: with marks for sparse vectors, and without for dense ones.
#include <bit>
#include <cmath>
#include <utility>

#include "core/simplex/sparse_lu.hpp"
#include "core/simplex/tolerances.hpp"

namespace smm {
namespace {

// Above this share of nonzeros, looking at every place costs less than marking.
constexpr double kUnmarkedShare = 0.3;
constexpr double kDensityMemory = 0.9;
// In operations: the price of visiting one nonzero, beside that of its entries.
constexpr double kVisit = 8.0;

// A pair's first is the column's.
double first_of(double value) { return value; }
double first_of(const auto& pair) { return pair[0]; }
double size_of(double value) { return std::abs(value); }
double size_of(const auto& pair) { return std::abs(pair[0]) + std::abs(pair[1]); }

}  // namespace

template <bool Marks, typename Value>
inline void SparseLu::add(Value* x, int pivot, Value amount) {
  x[pivot] += amount;
  if constexpr (Marks)
    marks_[static_cast<unsigned>(pivot) / 64] |= std::uint64_t{1} << (pivot & 63);
}

template <bool Marks, typename Value>
inline void SparseLu::subtract(Value* x, const EntryPool& pool, Extent extent, Value factor) {
  const int* indices = pool.indices;
  const double* values = pool.values;
  for (int e = extent.begin; e < extent.end; ++e) add<Marks>(x, indices[e], -factor * values[e]);
}

// Visits the nonzeros, also those that the visits make further on. With marks, it visits whole
// words of them, and leaves them marked.
template <bool Marks, typename Value, typename Visit>
inline void SparseLu::visit_upwards(const Value* x, int begin, int end, const Visit& visit) {
  if constexpr (Marks) {
    for (int word = begin / 64; word < (end + 63) / 64; ++word) {
      for (std::uint64_t left = marks_[word]; left != 0;) {
        const int bit = std::countr_zero(left);
        visit(word * 64 + bit);
        left = marks_[word] & (~std::uint64_t{1} << bit);
      }
    }
  } else {
    for (int k = begin; k < end; ++k) {
      if (size_of(x[k]) != 0.0) visit(k);
    }
  }
}

template <bool Marks, typename Value, typename Visit>
inline void SparseLu::visit_downwards(const Value* x, int begin, int end, const Visit& visit) {
  if constexpr (Marks) {
    for (int word = (end + 63) / 64 - 1; word >= begin / 64; --word) {
      if (marks_[word] == 0) continue;
      for (std::uint64_t left = marks_[word]; left != 0;) {
        const int bit = 63 - std::countl_zero(left);
        visit(word * 64 + bit);
        left = marks_[word] & ((std::uint64_t{1} << bit) - 1);
      }
      marks_[word] = 0;  // Both solves end downwards.
    }
  } else {
    for (int k = end - 1; k >= begin; --k) {
      if (size_of(x[k]) != 0.0) visit(k);
    }
  }
}

// x = R L^-1 x.
template <bool Marks, typename Value>
void SparseLu::solve_to_spike(Value* x) {
  std::int64_t entries = 0;
  visit_upwards<Marks>(x, lower_begin_, size_, [&](int k) {
    if (k >= size_ || size_of(x[k]) <= kFactorNoise) return;
    subtract<Marks>(x, lower_, lower_columns_[k], x[k]);
    entries += lower_columns_[k].size() + 2;
  });

  for (int t = 0; t < updates(); ++t) {
    const Extent row = eta_rows_[t];
    Value sums[2] = {std::exchange(x[killed_[t]], Value{}), Value{}};
    int e = row.begin;
    for (; e + 2 <= row.end; e += 2) {
      sums[0] -= upper_.values[e] * x[upper_.indices[e]];
      sums[1] -= upper_.values[e + 1] * x[upper_.indices[e + 1]];
    }
    if (e < row.end) sums[0] -= upper_.values[e] * x[upper_.indices[e]];
    if (const Value sum = sums[0] + sums[1]; size_of(sum) > kFactorNoise)
      add<Marks>(x, size_ + t, sum);
  }
  wear_ += static_cast<double>(eta_entries_);
  work_ += static_cast<double>(entries + eta_entries_);
}

template <bool Marks, typename Value>
void SparseLu::keep_spike(const Value* x) {
  int count = 0;
  const auto keep = [&](int k) {
    const double value = first_of(x[k]);
    spike_.indices[count] = k;
    spike_.values[count] = value;
    count += std::abs(value) > kFactorNoise ? 1 : 0;
  };
  if constexpr (Marks) {
    visit_upwards<Marks>(x, 0, end_, keep);
  } else {
    for (int k = 0; k < end_; ++k) keep(k);
  }
  spike_.count = count;
}

// Gives U^-1 x to `put` by position, with some zeros, and clears x. Returns how many are not zero.
template <bool Marks, typename Value, typename Put>
int SparseLu::solve_upper(Value* x, const Put& put) {
  int count = 0;
  std::int64_t entries = 0;
  std::int64_t in_updates = 0;
  visit_downwards<Marks>(x, Marks ? 0 : units_, end_, [&](int k) {
    const Value value = std::exchange(x[k], Value{}) * inverse_diagonal_[k];
    if (size_of(value) <= kFactorNoise) return;
    put(position_of_[k], value);
    ++count;
    if (k < units_) return;
    subtract<Marks>(x, upper_, upper_columns_[k], value);
    (k < size_ ? entries : in_updates) += upper_columns_[k].size();
  });
  for (int k = 0; !Marks && k < units_; ++k) {
    const Value value = std::exchange(x[k], Value{}) * inverse_diagonal_[k];
    put(position_of_[k], value);
    count += size_of(value) > kFactorNoise ? 1 : 0;
  }
  wear_ += static_cast<double>(in_updates);
  work_ +=
      static_cast<double>(entries + in_updates) + kVisit * count + (Marks ? end_ / 32.0 : end_);
  return count;
}

template <bool Marks>
void SparseLu::run_solve(const Line& in, double factor, Use use, PackedVector& out) {
  double* const x = x_.data();
  for (std::size_t e = 0; e < in.values.size(); ++e)
    add<Marks>(x, pivot_of_row_[in.column(e)], factor * in.values[e]);
  solve_to_spike<Marks>(x);
  if (use == Use::entering_column) keep_spike<Marks>(x);
  int count = 0;
  solve_upper<Marks>(x, [&](int position, double value) {
    out.indices[count] = position;
    out.values[count] = value;
    count += std::abs(value) > kFactorNoise ? 1 : 0;
  });
  out.count = count;
}

template <bool Marks>
void SparseLu::run_pair(const Line& in, const Line& second, double factor, PackedVector& out,
                        double* seconds) {
  Pair* const x = pairs_.data();
  for (std::size_t e = 0; e < in.values.size(); ++e)
    add<Marks>(x, pivot_of_row_[in.column(e)], Pair{factor * in.values[e], 0.0});
  for (std::size_t e = 0; e < second.values.size(); ++e)
    add<Marks>(x, pivot_of_row_[second.column(e)], Pair{0.0, factor * second.values[e]});
  solve_to_spike<Marks>(x);
  keep_spike<Marks>(x);
  int count = 0;
  const int in_either = solve_upper<Marks>(x, [&](int position, Pair value) {
    out.indices[count] = position;
    out.values[count] = value[0];
    seconds[count] = value[1];
    count += std::abs(value[0]) > kFactorNoise ? 1 : 0;
  });
  out.count = count;
  note_density(Use::paired_column, in_either);
}

template <bool Marks>
void SparseLu::run_transposed(const Line& in, double factor, Use use, PackedVector& out) {
  double* const x = x_.data();
  int first = end_;
  for (std::size_t e = 0; e < in.values.size(); ++e) {
    const int pivot = pivot_of_position_[in.column(e)];
    add<Marks>(x, pivot, factor * in.values[e]);
    first = std::min(first, pivot);
  }

  // What is kept for an update is wanted only of the leaving row, so others write over `out`.
  PackedVector& kept = use == Use::leaving_row ? eta_ : out;
  int count = 0;
  std::int64_t entries = 0;
  visit_upwards<Marks>(x, first, end_, [&](int k) {
    const double value = x[k] * inverse_diagonal_[k];
    if (std::abs(value) <= kFactorNoise) {
      x[k] = 0.0;
      return;
    }
    x[k] = value;
    kept.indices[count] = k;
    kept.values[count++] = value;
    subtract<Marks>(x, upper_by_rows_, upper_rows_[k], value);
    entries += upper_rows_[k].size() + 4;
  });
  kept.count = count;

  std::int64_t in_updates = updates();
  for (int t = updates() - 1; t >= 0; --t) {
    if (x[size_ + t] == 0.0) continue;
    const double value = std::exchange(x[size_ + t], 0.0);
    add<Marks>(x, killed_[t], value);
    subtract<Marks>(x, upper_, eta_rows_[t], value);
    in_updates += 2 * eta_rows_[t].size() + 8;
  }

  count = 0;
  visit_downwards<Marks>(x, 0, Marks ? end_ : size_, [&](int k) {
    const double value = std::exchange(x[k], 0.0);
    if (std::abs(value) <= kFactorNoise) return;
    out.indices[count] = row_of_[k];
    out.values[count++] = value;
    subtract<Marks>(x, lower_, lower_rows_[k], value);
    entries += lower_rows_[k].size();
  });
  out.count = count;
  wear_ += static_cast<double>(in_updates);
  work_ +=
      static_cast<double>(entries + in_updates) + kVisit * count + (Marks ? end_ / 32.0 : end_);
}

bool SparseLu::expects_dense(const Line& in, Use use) const {
  const auto given = static_cast<double>(in.values.size());
  return std::max(given, densities_[static_cast<int>(use)]) > kUnmarkedShare * size_;
}

void SparseLu::note_density(Use use, int count) {
  double& usual = densities_[static_cast<int>(use)];
  usual = kDensityMemory * usual + (1.0 - kDensityMemory) * count;
}

void SparseLu::solve(const Line& in, double factor, Use use, PackedVector& out) {
  if (expects_dense(in, use)) {
    run_solve<false>(in, factor, use, out);
  } else {
    run_solve<true>(in, factor, use, out);
  }
  note_density(use, out.count);
}

void SparseLu::solve_pair(const Line& in, const Line& second, double factor, PackedVector& out,
                          std::span<double> seconds) {
  if (expects_dense(second, Use::paired_column)) {
    run_pair<false>(in, second, factor, out, seconds.data());
  } else {
    run_pair<true>(in, second, factor, out, seconds.data());
  }
}

void SparseLu::solve_transposed(const Line& in, double factor, Use use, PackedVector& out) {
  if (expects_dense(in, use)) {
    run_transposed<false>(in, factor, use, out);
  } else {
    run_transposed<true>(in, factor, use, out);
  }
  note_density(use, out.count);
}

}  // namespace smm
