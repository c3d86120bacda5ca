#include "infer/starts/held_start.hpp"

#include <algorithm>

namespace smm {

HeldStart::HeldStart(const Job& job)
    : problem_(job.problem),
      point_(job.arena.take<double>(problem_.cost.size())),
      sides_(job.arena.reserve<std::int8_t>(problem_.cost.size() + problem_.row_lower.size())) {}

void HeldStart::hold_point(std::span<const double> x) {
  hold_plain();
  add_point(x);
}

void HeldStart::hold_basis(const BasisView& basis) {
  std::ranges::copy(basis.rows, std::ranges::copy(basis.columns, sides_.begin()).out);
  guess_ = {.basis = BasisView{sides_.first(point_.size()), sides_.subspan(point_.size())}};
}

void HeldStart::add_point(std::span<const double> x) {
  if (x.data() != point_.data()) std::ranges::copy(x, point_.begin());
  has_point_ = true;
  guess_.point = point_;
}

void HeldStart::hold_solution(std::span<const double> x, std::span<const double> duals) {
  if (!ranker_)
    ranker_ = std::make_unique<WallRanker>(problem_.matrix.rows(), problem_.matrix.columns());
  hold_point(x);
  guess_ = ranker_->guess(LpView::of(problem_), x, duals);
}

}  // namespace smm
