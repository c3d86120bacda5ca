#include "infer/small_engine.hpp"

namespace smm {
namespace {

// Cycles: of a step, and of each entry of its tableau.
constexpr double kSmallStepWork = 120.0;
constexpr double kSmallEntryWork = 0.35;
// A walk that takes more steps than this for each column is going round in circles.
constexpr int kPatiencePerColumn = 40;
// With more columns, the DenseTableau's smaller working set is the quicker one.
constexpr int kTallColumns = 12;

}  // namespace

bool SmallEngine::suits(const Matrix& matrix) {
  const int n = matrix.columns();
  return n > 0 && n <= kSmallColumns && (n <= kTallColumns || matrix.rows() <= kSmallWalls - n);
}

double SmallEngine::bytes_needed(const Matrix& matrix) {
  return sizeof(SmallEngine) + sizeof(RowSweep) + SmallTableau::bytes_needed(matrix) +
         RowSweep::bytes_needed(matrix) + sizeof(double) * kSmallColumns;
}

SmallEngine::SmallEngine(const Job& job)
    : tableau_(job.problem, job.arena),
      job_(job),
      point_(job.arena.take<double>(job.problem.cost.size())) {
  if (!tableau_.holds_all_rows())
    sweep_ = &job.arena.make<RowSweep>(job.checker.row_scan(), job.arena);
}

bool SmallEngine::begin_walk() {
  if (sweep_ != nullptr) sweep_->begin(true);
  refines_ = std::ssize(point_) <= kReadableColumns;
  return tableau_.start();
}

bool SmallEngine::watch_more() {
  tableau_.write_point(point_, refines_);
  if (sweep_ == nullptr) return false;
  const std::span<const int> rows =
      sweep_->find({point_, false, tableau_.arrays().margin, 0.0}, tableau_.batch(), {});
  job_.budget.add_work(sweep_->take_work());
  if (rows.empty()) return false;
  tableau_.watch(rows, point_);
  return tableau_.is_violated();
}

Status SmallEngine::walk() {
  Budget& budget = job_.budget;
  const SmallArrays& arrays = tableau_.arrays();
  while (is_usable_) {
    if (!tableau_.is_violated()) {
      if (watch_more()) continue;
      return tableau_.rests_far_out() ? Status::inaccurate : Status::optimal;
    }
    if (!budget.allows_step()) return budget.reason();
    is_usable_ = tableau_.step() && tableau_.clock() < kPatiencePerColumn * arrays.columns;
    budget.count_step(false, false);
    budget.add_work(kSmallStepWork + kSmallEntryWork * static_cast<double>(arrays.panel_count *
                                                                           arrays.panel_size()));
  }
  return Status::inaccurate;
}

}  // namespace smm
