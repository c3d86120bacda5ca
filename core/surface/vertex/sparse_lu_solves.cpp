// The solves. Each comes in two forms: with marks for sparse vectors, and without for dense ones.
#include <bit>
#include <cmath>
#include <utility>

#include "core/surface/tolerances.hpp"
#include "core/surface/vertex/sparse_lu.hpp"

namespace smm {
namespace {

// Above this share of nonzeros, looking at every place costs less than marking.
constexpr double kDenseShare = 0.3;
constexpr double kDensityMemory = 0.9;
// In operations: the price of visiting one nonzero, beside that of its entries.
constexpr double kVisit = 8.0;

}  // namespace

template <bool Marks>
inline void SparseLu::add(int pivot, double amount) {
  x_[pivot] += amount;
  if constexpr (Marks)
    marks_[static_cast<unsigned>(pivot) / 64] |= std::uint64_t{1} << (pivot & 63);
}

template <bool Marks>
inline void SparseLu::subtract(const EntryPool& pool, Extent extent, double factor) {
  const int* indices = pool.indices;
  const double* values = pool.values;
  for (int e = extent.begin; e < extent.end; ++e) add<Marks>(indices[e], -factor * values[e]);
}

// Visits the nonzeros, also those that the visits make further on. With marks, it visits whole
// words of them, and leaves them marked.
template <bool Marks, typename Visit>
inline void SparseLu::visit_upwards(int begin, int end, const Visit& visit) {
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
      if (x_[k] != 0.0) visit(k);
    }
  }
}

template <bool Marks, typename Visit>
inline void SparseLu::visit_downwards(int begin, int end, const Visit& visit) {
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
      if (x_[k] != 0.0) visit(k);
    }
  }
}

template <bool Marks>
void SparseLu::run_solve(const Line& in, double factor, Use use, PackedVector& out) {
  for (std::size_t e = 0; e < in.values.size(); ++e)
    add<Marks>(pivot_of_row_[in.column(e)], factor * in.values[e]);

  std::int64_t entries = 0;
  visit_upwards<Marks>(lower_begin_, size_, [&](int k) {
    if (k >= size_ || std::abs(x_[k]) <= kFactorNoise) return;
    subtract<Marks>(lower_, lower_columns_[k], x_[k]);
    entries += lower_columns_[k].size() + 2;
  });

  for (int t = 0; t < updates(); ++t) {
    const Extent row = eta_rows_[t];
    double sums[2] = {std::exchange(x_[killed_[t]], 0.0), 0.0};
    int e = row.begin;
    for (; e + 2 <= row.end; e += 2) {
      sums[0] -= upper_.values[e] * x_[upper_.indices[e]];
      sums[1] -= upper_.values[e + 1] * x_[upper_.indices[e + 1]];
    }
    if (e < row.end) sums[0] -= upper_.values[e] * x_[upper_.indices[e]];
    if (const double sum = sums[0] + sums[1]; std::abs(sum) > kFactorNoise)
      add<Marks>(size_ + t, sum);
  }

  if (use == Use::entering_column) {
    int count = 0;
    const auto keep = [&](int k) {
      spike_.indices[count] = k;
      spike_.values[count] = x_[k];
      count += std::abs(x_[k]) > kFactorNoise ? 1 : 0;
    };
    if constexpr (Marks) {
      visit_upwards<Marks>(0, end_, keep);
    } else {
      for (int k = 0; k < end_; ++k) keep(k);
    }
    spike_.count = count;
  }

  int count = 0;
  std::int64_t in_updates = 0;
  visit_downwards<Marks>(Marks ? 0 : units_, end_, [&](int k) {
    const double value = std::exchange(x_[k], 0.0) * inverse_diagonal_[k];
    if (std::abs(value) <= kFactorNoise) return;
    out.indices[count] = position_of_[k];
    out.values[count++] = value;
    if (k < units_) return;
    subtract<Marks>(upper_, upper_columns_[k], value);
    (k < size_ ? entries : in_updates) += upper_columns_[k].size();
  });
  for (int k = 0; !Marks && k < units_; ++k) {
    out.indices[count] = position_of_[k];
    out.values[count] = std::exchange(x_[k], 0.0) * inverse_diagonal_[k];
    count += std::abs(out.values[count]) > kFactorNoise ? 1 : 0;
  }
  out.count = count;
  const auto extra = static_cast<double>(in_updates + eta_entries_);
  wear_ += extra;
  work_ += extra + static_cast<double>(entries) + kVisit * count + (Marks ? end_ / 32.0 : end_);
}

template <bool Marks>
void SparseLu::run_transposed(const Line& in, double factor, Use use, PackedVector& out) {
  int first = end_;
  for (std::size_t e = 0; e < in.values.size(); ++e) {
    const int pivot = pivot_of_position_[in.column(e)];
    add<Marks>(pivot, factor * in.values[e]);
    first = std::min(first, pivot);
  }

  // What is kept for an update is wanted only of the leaving row, so others write over `out`.
  PackedVector& kept = use == Use::leaving_row ? eta_ : out;
  int count = 0;
  std::int64_t entries = 0;
  visit_upwards<Marks>(first, end_, [&](int k) {
    const double value = x_[k] * inverse_diagonal_[k];
    if (std::abs(value) <= kFactorNoise) {
      x_[k] = 0.0;
      return;
    }
    x_[k] = value;
    kept.indices[count] = k;
    kept.values[count++] = value;
    subtract<Marks>(upper_by_rows_, upper_rows_[k], value);
    entries += upper_rows_[k].size() + 4;
  });
  kept.count = count;

  std::int64_t in_updates = updates();
  for (int t = updates() - 1; t >= 0; --t) {
    if (x_[size_ + t] == 0.0) continue;
    const double value = std::exchange(x_[size_ + t], 0.0);
    add<Marks>(killed_[t], value);
    subtract<Marks>(upper_, eta_rows_[t], value);
    in_updates += 2 * eta_rows_[t].size() + 8;
  }

  count = 0;
  visit_downwards<Marks>(0, Marks ? end_ : size_, [&](int k) {
    const double value = std::exchange(x_[k], 0.0);
    if (std::abs(value) <= kFactorNoise) return;
    out.indices[count] = row_of_[k];
    out.values[count++] = value;
    subtract<Marks>(lower_, lower_rows_[k], value);
    entries += lower_rows_[k].size();
  });
  out.count = count;
  wear_ += static_cast<double>(in_updates);
  work_ +=
      static_cast<double>(entries + in_updates) + kVisit * count + (Marks ? end_ / 32.0 : end_);
}

bool SparseLu::expects_dense(const Line& in, Use use) const {
  const auto given = static_cast<double>(in.values.size());
  return std::max(given, densities_[static_cast<int>(use)]) > kDenseShare * size_;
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

void SparseLu::solve_transposed(const Line& in, double factor, Use use, PackedVector& out) {
  if (expects_dense(in, use)) {
    run_transposed<false>(in, factor, use, out);
  } else {
    run_transposed<true>(in, factor, use, out);
  }
  note_density(use, out.count);
}

}  // namespace smm
