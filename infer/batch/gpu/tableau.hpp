// One scenario's tableau, in the product form of core/simplex/family/product_form-inl.hpp. Each
// thread sums its own entries of a line, so no two write to one place and the order is fixed.
#pragma once

#include <bit>
#include <cmath>

#include "core/simplex/tolerances.hpp"
#include "core/support/arena.hpp"
#include "infer/batch/gpu/job.hpp"

namespace smm::gpu {

/// The arrays of an AxisView in one block.
struct Axis {
  SMM_KERNEL int& wall(int i) const { return view.variables.in(memory)[i].wall; }
  SMM_KERNEL double& value(int i) const { return view.variables.in(memory)[i].value; }
  SMM_KERNEL double& lower(int i) const { return view.variables.in(memory)[i].lower; }
  SMM_KERNEL double& upper(int i) const { return view.variables.in(memory)[i].upper; }
  SMM_KERNEL double& weight(int i) const { return view.variables.in(memory)[i].weight; }
  SMM_KERNEL double& perturbed(int i) const { return view.variables.in(memory)[i].perturbed; }
  SMM_KERNEL int& pivoted(int i) const { return view.variables.in(memory)[i].pivoted; }
  SMM_KERNEL int& pivot(int exchange) const { return view.pivots.in(memory)[exchange]; }
  SMM_KERNEL double& line(int i) const { return view.line.in(shared)[i]; }
  SMM_KERNEL float& score(int i) const { return view.scores.in(shared)[i]; }
  SMM_KERNEL double& kept(int exchange, int i) const {
    return view.lines.in(memory)[exchange * view.size + i];
  }

  /// How far it can move from that value, in the direction of the rate.
  SMM_KERNEL double room(int i, double from, double rate) const {
    return rate > 0.0 ? upper(i) - from : from - lower(i);
  }

  const AxisView& view;
  std::byte* memory;
  std::byte* shared;
};

// The kept lines are too many for the caches, and would only drive the variables out of them.
#ifdef __CUDACC__
SMM_KERNEL double read_past_cache(const double& place) { return __ldcs(&place); }
SMM_KERNEL void write_past_cache(double& place, double value) { __stcs(&place, value); }
SMM_KERNEL int lowest_bit(std::uint32_t bits) { return __ffs(bits) - 1; }
#else
SMM_KERNEL double read_past_cache(const double& place) { return place; }
SMM_KERNEL void write_past_cache(double& place, double value) { place = value; }
SMM_KERNEL int lowest_bit(std::uint32_t bits) { return std::countr_zero(bits); }
#endif

template <typename Block>
class Tableau {
 public:
  SMM_KERNEL Tableau(Block& block, const Job& job)
      : rows{job.rows, block.memory, block.shared},
        columns{job.columns, block.memory, block.shared},
        block_(block),
        job_(job) {}

  /// These begin a line, whose entries `complete` then gives. They wait for all threads.
  SMM_KERNEL void begin_row(int r) { add_line(rows, r, columns, -1.0, 1.0, true); }
  SMM_KERNEL void begin_column(int q) { add_column(q, 1.0, true); }
  /// A sum of many columns costs little more than one.
  SMM_KERNEL void add_column(int q, double factor, bool is_first) {
    add_line(columns, q, rows, 1.0, factor, is_first);
  }

  SMM_KERNEL double complete(const Axis& axis, int i) const {
    // Several loads are under way at a time, since each takes hundreds of cycles.
    constexpr int kLoads = 4;
    const int words = warps_for(exchanges_);
    int word = -1;
    std::uint32_t bits = 0;
    const auto next = [&] {
      while (bits == 0 && ++word < words) bits = active(word) & mask(axis, i, word);
      const int k = bits != 0 ? word * kWarp + lowest_bit(bits) : -1;
      bits &= bits - 1;
      return k;
    };
    double sum = axis.line(i);
    for (int k = next(); k >= 0;) {
      double entries[kLoads];
      double shares[kLoads];
      for (int t = 0; t < kLoads; ++t) {
        entries[t] = k >= 0 ? read_past_cache(axis.kept(k, i)) : 0.0;
        shares[t] = k >= 0 ? factor(k) : 0.0;
        k = next();
      }
      for (int t = 0; t < kLoads; ++t) sum = std::fma(shares[t], entries[t], sum);
    }
    return std::abs(sum) > kCoreNoise ? sum : 0.0;
  }

  /// Keeps the line whose entries `take` gives, as that of the next exchange, and clears it.
  template <typename Take>
  SMM_KERNEL void keep(const Axis& axis, int pivot_index, double at_pivot, const Take& take) {
    const int k = exchanges_;
    block_.vote(
        axis.view.size,
        [&](int i) {
          const double entry = take(i);
          axis.line(i) = 0.0;
          if (i != pivot_index) return entry;
          axis.pivoted(i) = k;
          axis.pivot(k) = i;
          return at_pivot;
        },
        [&](int i, double entry, std::uint32_t bits) {
          if (bits != 0) write_past_cache(axis.kept(k, i), entry);
          if (i % kWarp != 0 || (bits == 0 && k % kWarp != 0)) return;
          std::uint32_t& word = mask(axis, i, k / kWarp);
          word = (k % kWarp != 0 ? word : 0U) | (bits != 0 ? 1U << k % kWarp : 0U);
        });
  }
  /// Once both lines are kept.
  SMM_KERNEL void count_exchange(double inverse_pivot) {
    if (block_.is_first()) job_.inverse_pivots.in(block_.memory)[exchanges_] = inverse_pivot;
    ++exchanges_;
  }

  /// The two lines hold changes of the central rows' values and of the central columns' reduced
  /// costs. Turns them into those of the present ones.
  SMM_KERNEL void follow_exchanges() {
    for (int k = 0; k < exchanges_; ++k) {
      block_.sync();
      const double inverse = job_.inverse_pivots.in(block_.memory)[k];
      const double of_rows = -rows.line(rows.pivot(k)) * inverse;
      const double of_columns = -columns.line(columns.pivot(k)) * inverse;
      block_.sync();
      add_kept(rows, k, of_rows);
      add_kept(columns, k, of_columns);
    }
  }

  const Axis rows;
  const Axis columns;

 private:
  SMM_KERNEL double& factor(int k) const { return job_.factors.in(block_.shared)[k]; }
  SMM_KERNEL std::uint32_t& active(int word) const { return job_.active.in(block_.shared)[word]; }
  SMM_KERNEL std::uint32_t& mask(const Axis& axis, unsigned i, unsigned word) const {
    const unsigned words = job_.most_exchanges / kWarp;
    return axis.view.masks.in(axis.memory)[i / kWarp * words + word];
  }

  SMM_KERNEL bool is_kept(const Axis& axis, int k, int i) const {
    return (mask(axis, i, k / kWarp) >> k % kWarp & 1U) != 0;
  }

  SMM_KERNEL void add_kept(const Axis& axis, int k, double share) {
    block_.each(share != 0.0 ? axis.view.size : 0, [&](int i) {
      if (is_kept(axis, k, i)) axis.line(i) += share * axis.kept(k, i);
    });
  }

  SMM_KERNEL void add_line(const Axis& own, int index, const Axis& others, double sign,
                           double share, bool is_first) {
    const int last = own.pivoted(index);
    const Lines& central = own.view.central_lines;
    const int first = central.starts[index] * kPadding;
    const int end = central.starts[index + 1] * kPadding;
    if (last < 0) {
      block_.each(end - first, [&](int e) {
        others.line(central.indices[(first + e) / kPadding] + e % kPadding) +=
            share * central.values[first + e];
      });
    } else if (block_.is_first()) {
      others.line(others.pivot(last)) -= sign * share;
    }
    block_.vote(
        exchanges_,
        [&](int k) {
          const bool counts = k > last && is_kept(own, k, index);
          const double entry = counts      ? -read_past_cache(own.kept(k, index))
                               : k == last ? sign
                                           : 0.0;
          const double inverse = job_.inverse_pivots.in(block_.memory)[k];
          return (is_first ? 0.0 : factor(k)) + share * entry * inverse;
        },
        [&](int k, double sum, std::uint32_t bits) {
          factor(k) = sum;
          if (k % kWarp == 0) active(k / kWarp) = bits;
        });
    block_.sync();
  }

  Block& block_;
  const Job& job_;
  int exchanges_ = 0;
};

}  // namespace smm::gpu
