#include "core/interior/cholesky.hpp"

#include <algorithm>
#include <cmath>
#include <exception>
#include <thread>

#include "core/interior/tolerances.hpp"
#include "core/support/row_ranges.hpp"

namespace smm {
namespace {

using Panel = Supernodes::Panel;

// Fewer multiply-adds are not worth the set-up of a dense kernel, and nor is a single column.
constexpr int kSmallProduct = 600;
constexpr int kSmallSolve = 200;
constexpr int kUnblockedWidth = 8;
// Multiply-adds: about a millisecond.
constexpr double kProductsPerBudgetCheck = 4e6;
constexpr double kProductsPerYield = 4e3;
// So much of the work counts as one entry of a plain pass, in the choice of threads.
constexpr double kCyclesPerThreadedEntry = 16.0;

bool is_small(const Panel& panel) {
  return panel.width == 1 || panel.width * panel.height < kSmallSolve;
}

}  // namespace

class Cholesky::Worker {
 public:
  /// What the threads of one factorisation share.
  struct Progress {
    std::atomic<std::size_t> next_task = 0;
    std::atomic<bool> is_stopped = false;
  };

  /// Only one of them has the budget.
  Worker(Cholesky& factor, int thread, const Assembly& assembly, Progress& progress, Budget* budget)
      : factor_(factor),
        shape_(factor.shape_),
        assembly_(assembly),
        progress_(progress),
        budget_(budget),
        places_(factor.places_.data() + std::size_t{2} * shape_.size() * thread),
        targets_(places_ + shape_.size()),
        products_(factor.products_.data() + shape_.largest_update() * thread) {}

  void run() {
    for (std::size_t task = 0; (task = progress_.next_task++) < shape_.tasks().size();) {
      for (int p = shape_.tasks()[task].begin; p < shape_.tasks()[task].end; ++p) {
        if (!factor_.is_done_[p].load(std::memory_order_relaxed) && !finish(p)) return;
      }
    }
  }

 private:
  bool goes_on(double products) {
    if (budget_ != nullptr && (unchecked_ += products) > kProductsPerBudgetCheck) {
      unchecked_ = 0.0;
      if (!budget_->allows_work()) progress_.is_stopped = true;
    }
    return !progress_.is_stopped.load(std::memory_order_relaxed);
  }

  bool finish(int p) {
    const Panel& panel = shape_.panels()[p];
    const DenseBlock block = factor_.block_of(panel);
    const std::span<const int> rows = shape_.rows_of(panel);
    for (int i = 0; i < panel.height; ++i) places_[rows[i]] = i;
    std::fill(block.values, block.column(panel.width), 0.0);
    floors_.resize(panel.width);
    for (int j = 0; j < panel.width; ++j) {
      assembly_(panel.first + j, places_, block.column(j));
      floors_[j] = interior::kLeastPivotShare * std::abs(block.column(j)[j]);
    }
    for (const Supernodes::Update& update : shape_.updates_of(p)) {
      while (!factor_.is_done_[update.panel].load(std::memory_order_acquire)) {
        if (!goes_on(kProductsPerYield)) return false;
        std::this_thread::yield();
      }
      if (!goes_on(apply(update, panel))) return false;
    }
    eliminate(block, floors_.data(), panel.sign);
    factor_.is_done_[p].store(true, std::memory_order_release);
    return goes_on(1.0 * panel.height * panel.width * panel.width);
  }

  // Returns the multiply-adds.
  double apply(const Supernodes::Update& update, const Panel& receiver) {
    const Panel& source = shape_.panels()[update.panel];
    const int height = source.height - update.begin;
    const int width = update.end - update.begin;
    const DenseBlock below = factor_.block_of(source).part(update.begin, 0, height, source.width);
    const DenseBlock top = below.part(0, 0, width, source.width);
    const DenseBlock block = factor_.block_of(receiver);
    const double sign = -source.sign;
    const double size = 1.0 * height * width * source.width;
    const int* const rows = &shape_.rows_of(source)[update.begin];
    const int first = rows[0] - receiver.first;
    const bool is_scalar = size < kSmallProduct || source.width == 1;
    if (!is_scalar && places_[rows[height - 1]] == first + height - 1) {
      factor_.kernels_.add_product(sign, below, top, block.part(first, first, height, width));
      return size;
    }
    for (int i = 0; i < height; ++i) targets_[i] = places_[rows[i]];
    if (is_scalar) {
      for (int j = 0; j < width; ++j) {
        for (int k = 0; k < source.width; ++k)
          scatter(sign * top.column(k)[j], below.column(k), j, height, block);
      }
    } else {
      const DenseBlock product{products_, height, width, height};
      std::fill(product.values, product.column(width), 0.0);
      factor_.kernels_.add_product(sign, below, top, product);
      for (int j = 0; j < width; ++j) scatter(1.0, product.column(j), j, height, block);
    }
    return size;
  }

  // To column j of an update, from its diagonal down.
  void scatter(double factor, const double* values, int j, int height, const DenseBlock& block) {
    const int* const targets = targets_;
    double* const column = block.column(targets[j]);
    for (int i = j; i < height; ++i) column[targets[i]] += factor * values[i];
  }

  // By halves, so that most of the work is in products.
  void eliminate(const DenseBlock& block, const double* floors, double sign) {
    if (block.columns <= kUnblockedWidth) return eliminate_columns(block, floors, sign);
    const int half = padded(block.columns / 2);
    const int rest = block.columns - half;
    eliminate(block.part(0, 0, block.rows, half), floors, sign);
    const DenseBlock below = block.part(half, 0, block.rows - half, half);
    const DenseBlock right = block.part(half, half, below.rows, rest);
    factor_.kernels_.add_product(-sign, below, below.part(0, 0, rest, half), right);
    eliminate(right, floors + half, sign);
  }

  void eliminate_columns(const DenseBlock& block, const double* floors, double sign) const {
    for (int j = 0; j < block.columns; ++j) {
      double* const column = block.column(j);
      double factors[kUnblockedWidth];
      for (int k = 0; k < j; ++k) factors[k] = sign * block.column(k)[j];
      if (j > 0)
        factor_.kernels_.subtract_columns(block.part(j, 0, block.rows - j, j), factors, column + j);
      const double pivot = sign * column[j];
      const double inverse = column[j] = pivot > floors[j] ? 1.0 / std::sqrt(pivot) : 0.0;
      for (int i = j + 1; i < block.rows; ++i) column[i] *= sign * inverse;
    }
  }

  Cholesky& factor_;
  const Supernodes& shape_;
  const Assembly& assembly_;
  Progress& progress_;
  Budget* budget_;
  int* places_;   // By position: the row of the panel at work.
  int* targets_;  // Likewise, by row of an update.
  double* products_;
  std::vector<double> floors_;
  double unchecked_ = 0.0;
};

Cholesky::Cholesky(const Supernodes& shape, int threads, InstructionSet set)
    : shape_(shape),
      kernels_(dense_kernels(set)),
      threads_(useful_threads(shape.factor_work() / kCyclesPerThreadedEntry, threads)),
      values_(arena_.take<double>(shape.entries())),
      gathered_(arena_.take<double>(shape.size())),
      places_(arena_.take<int>(std::size_t{2} * shape.size() * threads_)),
      products_(arena_.take<double>(shape.largest_update() * threads_)),
      is_done_(shape.panels().size()) {}

void Cholesky::forget() {
  for (std::atomic<bool>& is_done : is_done_) is_done.store(false, std::memory_order_relaxed);
}

bool Cholesky::factorise(const Assembly& assembly, Budget& budget) {
  Worker::Progress progress;
  std::exception_ptr failure;
#pragma omp parallel num_threads(threads_)
  try {
    const int thread = omp_get_thread_num();
    Worker(*this, thread, assembly, progress, thread == 0 ? &budget : nullptr).run();
  } catch (...) {
    progress.is_stopped = true;
#pragma omp critical
    failure = std::current_exception();
  }
  if (failure) std::rethrow_exception(failure);
  return !progress.is_stopped;
}

void Cholesky::solve(std::span<double> x) {
  const std::span<const Panel> panels = shape_.panels();
  for (const Panel& panel : panels) solve_forwards(panel, x.data());
  for (std::size_t p = panels.size(); p-- > 0;) solve_backwards(panels[p], x.data());
}

void Cholesky::solve_forwards(const Panel& panel, double* x) {
  const DenseBlock block = block_of(panel);
  const int* const rows = shape_.rows_of(panel).data();
  double* const own = x + panel.first;
  for (int j = 0; j < panel.width; ++j) {
    const double* const column = block.column(j);
    const double value = own[j] *= column[j];
    for (int i = j + 1; i < panel.width; ++i) own[i] -= value * column[i];
    if (!is_small(panel)) continue;
    for (int i = panel.width; i < panel.height; ++i) x[rows[i]] -= value * column[i];
  }
  if (is_small(panel)) return;
  const int below = panel.height - panel.width;
  std::fill_n(gathered_.begin(), below, 0.0);
  kernels_.subtract_columns(block.part(panel.width, 0, below, panel.width), own, gathered_.data());
  for (int i = 0; i < below; ++i) x[rows[panel.width + i]] += gathered_[i];
}

void Cholesky::solve_backwards(const Panel& panel, double* x) {
  const DenseBlock block = block_of(panel);
  const int* const rows = shape_.rows_of(panel).data();
  double* const own = x + panel.first;
  for (int j = 0; j < panel.width; ++j) own[j] *= panel.sign;
  if (!is_small(panel)) {
    const int below = panel.height - panel.width;
    for (int i = 0; i < below; ++i) gathered_[i] = x[rows[panel.width + i]];
    kernels_.subtract_dots(block.part(panel.width, 0, below, panel.width), gathered_.data(), own);
  }
  const int end = is_small(panel) ? panel.height : panel.width;
  for (int j = panel.width - 1; j >= 0; --j) {
    const double* const column = block.column(j);
    double value = own[j];
    for (int i = end - 1; i > j; --i) value -= column[i] * x[rows[i]];
    own[j] = value * column[j];
  }
}

}  // namespace smm
