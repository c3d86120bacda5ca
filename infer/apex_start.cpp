#include "infer/apex_start.hpp"

#include <algorithm>
#include <cmath>

#include "core/lp/row_product.hpp"
#include "infer/apex_choice.hpp"

namespace smm {
namespace {

// After so many looks, they are given up if the walls that they hold for optimal fall short of a
// basis by this share of the order.
constexpr int kTrialLooks = 2 * kLooksPerRound;
constexpr double kHopelessShare = 0.9;
// So few are never too many.
constexpr double kFewMissing = 8.0;
// After the walls of the basis, so many more are ranked.
constexpr double kSpareShare = 0.2;
constexpr int kLeastSpare = 8;
constexpr double kRankingWork = 60.0;

// The likelier a wall, the larger its multiplier: a smooth positive part of the logit. This leaves
// fewer steps than the looks' own multipliers do.
float multiplier_for(float logit) { return 0.15F * (logit + std::sqrt(logit * logit + 2.0F)); }

}  // namespace

ApexStart::ApexStart(const Job& job, const ApexWeights& weights)
    : job_(job),
      image_(job.problem, job.options.threads, job.arena),
      looks_(image_, weights, job.arena),
      candidates_(job.arena.take<Candidate>(image_.walls())),
      sides_(job.arena.take<std::int8_t>(image_.columns() + image_.rows())),
      ranked_rows_(job.arena.take<int>(image_.rows())),
      ranked_sides_(job.arena.take<std::int8_t>(image_.rows())),
      multipliers_(job.arena.take<double>(sides_.size())) {}

bool ApexStart::can_see(const Job& job) {
  return job.options.guide == Guide::network && job.team().size() == 1 &&
         order_of(job.problem.matrix) > 0;
}

double ApexStart::bytes_needed(const Matrix& matrix) {
  constexpr double kAlignmentBytes = 2048.0;
  return sizeof(ApexStart) + kAlignmentBytes + ApexImage::bytes_needed(matrix) +
         Looks::bytes_needed(matrix) + 22.0 * (padded(matrix.rows()) + padded(matrix.columns()));
}

std::optional<Origin> ApexStart::find(bool goes_on) {
  Budget& budget = job_.budget;
  if (!goes_on || !has_image_) {
    has_image_ = image_.take(budget, goes_on);
    is_cut_short_ = !has_image_;
    if (is_cut_short_) return std::nullopt;
    looks_.begin();
  }
  for (const int count = looks_for(job_.problem.matrix); looks() < count;) {
    is_cut_short_ = !budget.allows_work();
    if (is_cut_short_) return std::nullopt;
    budget.add_work(looks_.work());
    if (!looks_.look() || (looks() == kTrialLooks && !is_converging())) return std::nullopt;
  }
  budget.add_work(kRankingWork * image_.walls());
  return rank();
}

void ApexStart::write_reached_point(std::span<const double> from, std::span<double> x) const {
  const Problem& problem = job_.problem;
  looks_.write_point(x);
  for (std::size_t j = 0; j < x.size(); ++j)
    x[j] = std::max(std::min(x[j], problem.upper[j]), problem.lower[j]) - from[j];
  double reach = 1.0;
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    const double rate = product(problem.matrix.row(i), x);
    const double side = rate > 0.0 ? problem.row_upper[i] : problem.row_lower[i];
    if (rate != 0.0) reach = std::min(reach, (side - product(problem.matrix.row(i), from)) / rate);
  }
  for (std::size_t j = 0; j < x.size(); ++j) x[j] = from[j] + std::max(reach, 0.0) * x[j];
}

// A logit that is NaN is not positive.
bool ApexStart::is_converging() {
  const std::span<const float> logits = looks_.score().logits;
  int missing = image_.columns();
  for (int w = 0; w < image_.walls(); ++w)
    missing -= logits[w] > 0.0F || image_.lower()[w] == image_.upper()[w] ? 1 : 0;
  return missing <= std::max(kHopelessShare * order_of(job_.problem.matrix), kFewMissing);
}

// Equalities come first, and a wall needs a side to be ranked at all.
Origin ApexStart::rank() {
  const auto [logits, sides] = looks_.score();
  int count = 0;
  for (int w = 0; w < image_.walls(); ++w) {
    const float lower = image_.lower()[w];
    const float upper = image_.upper()[w];
    candidates_[count] = {lower == upper ? kNoSide : logits[w], w};
    count += (lower > -kNoSide || upper < kNoSide) && !std::isnan(logits[w]) ? 1 : 0;
  }
  const int n = image_.columns();
  const int spare = kLeastSpare + static_cast<int>(kSpareShare * order_of(job_.problem.matrix));
  const std::span<Candidate> best = candidates_.first(std::min(count, n + spare));
  const auto is_better = [](const Candidate& a, const Candidate& b) { return a.logit > b.logit; };
  std::nth_element(best.begin(), best.end(), candidates_.begin() + count, is_better);
  std::ranges::sort(best, is_better);

  std::ranges::fill(sides_, 0);
  std::size_t rows = 0;
  for (int k = 0; k < std::ssize(best); ++k) {
    const int w = best[k].wall;
    const std::int8_t side = sides[w] > 0.0F ? 1 : -1;
    const int row = w - image_.first_row();
    if (k < n) sides_[row < 0 ? w : n + row] = side;
    if (row < 0) continue;
    ranked_rows_[rows] = row;
    ranked_sides_[rows++] = side;
  }
  for (int v = 0; v < std::ssize(multipliers_); ++v) {
    const int w = v < n ? v : v - n + image_.first_row();
    multipliers_[v] = image_.user_multiplier(w, multiplier_for(logits[w]));
  }
  return {.basis = BasisView{sides_.first(n), sides_.last(image_.rows())},
          .ranked_rows = ranked_rows_.first(rows),
          .ranked_sides = ranked_sides_.first(rows),
          .hints = {.multipliers = multipliers_}};
}

}  // namespace smm
