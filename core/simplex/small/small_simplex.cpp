#include "core/simplex/small/small_simplex.hpp"

#include "core/simplex/tolerances.hpp"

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

bool SmallSimplex::suits(const Matrix& matrix) {
  const int n = matrix.columns();
  return n > 0 && n <= kSmallColumns && (n <= kTallColumns || matrix.rows() <= kSmallWalls - n);
}

double SmallSimplex::bytes_needed(const Matrix& matrix) {
  return sizeof(SmallSimplex) + sizeof(RowSweep) + SmallTableau::bytes_needed(matrix) +
         RowSweep::bytes_needed(matrix) + sizeof(double) * kSmallColumns;
}

SmallSimplex::SmallSimplex(const Job& job, RowScan& scan)
    : tableau_(job.problem, job.arena),
      budget_(job.budget),
      point_(job.arena.take<double>(job.problem.cost.size())) {
  if (!tableau_.holds_all_rows()) sweep_ = &job.arena.make<RowSweep>(scan, job.arena);
}

void SmallSimplex::start(const Changes& /*changes*/, [[maybe_unused]] const Guess& guess) {
  assert(guess.is_plain());
  if (sweep_ != nullptr) sweep_->begin(true);
  refines_ = std::ssize(point_) <= kReadableColumns;
  is_usable_ = tableau_.start();
}

bool SmallSimplex::report() {
  if (!budget_.wants_points()) return true;
  tableau_.write_point(point_, refines_);
  // A point on the artificial bounds is shown as that of a first phase, whose box has unit size.
  if (tableau_.rests_far_out()) {
    for (double& entry : point_) entry /= kSmallFar;
  }
  return budget_.report({point_, static_cast<int>(point_.size())});
}

bool SmallSimplex::watch_more() {
  tableau_.write_point(point_, refines_);
  if (sweep_ == nullptr) return false;
  const std::span<const int> rows =
      sweep_->find({point_, false, tableau_.arrays().margin, 0.0}, tableau_.batch(), {});
  budget_.add_work(sweep_->take_work());
  if (rows.empty()) return false;
  tableau_.watch(rows, point_);
  return tableau_.is_violated();
}

Status SmallSimplex::walk() {
  const SmallArrays& arrays = tableau_.arrays();
  if (is_usable_ && !report()) return budget_.reason();
  while (is_usable_) {
    if (!tableau_.is_violated()) {
      if (watch_more()) continue;
      return tableau_.rests_far_out() ? Status::inaccurate : Status::optimal;
    }
    if (!budget_.allows_step()) return budget_.reason();
    is_usable_ = tableau_.step() && tableau_.clock() < kPatiencePerColumn * arrays.columns;
    budget_.count_step(false, false);
    budget_.add_work(kSmallStepWork + kSmallEntryWork * static_cast<double>(arrays.panel_count *
                                                                            arrays.panel_size()));
    if (!report()) return budget_.reason();
  }
  return Status::inaccurate;
}

}  // namespace smm
