#include "infer/starts/apex_start.hpp"

#include <algorithm>
#include <cmath>

#include "core/lp/density.hpp"
#include "core/lp/row_product.hpp"
#include "core/support/radix_sort.hpp"

namespace smm {
namespace {

// After the first stage, the looks are given up if the walls that they hold for optimal fall short
// of a basis by this share of the order.
constexpr double kHopelessShare = 0.9;
// Or if they exceed one by more than chance would, while at most that share of columns are off
// their bounds: such a vertex is very degenerate, and near the plain start.
constexpr double kSurplusPerRootOfOrder = 3.5;
constexpr double kLooseShare = 0.3;
// So few are never too many.
constexpr double kFewWalls = 8.0;
// Where the walls above this logit exceed a basis by this share, many depend on the others, and the
// factorisation gets them all. It lets go of rows, but not of bounds, so those must be likelier.
constexpr float kLikelyLogit = -2.0F;
constexpr float kLikelyBoundLogit = 1.0F;
constexpr double kDegenerateShare = 0.15;
// After the walls of the basis, so many more are ranked.
constexpr double kSpareShare = 0.04;
constexpr int kLeastSpare = 8;
constexpr double kRankingWork = 60.0;

// Of each stage. A look and a step cost about the same, so the time hardly depends on these.
constexpr double kBaseRounds = 0.6;
constexpr double kRoundsPerRootOfOrder = 0.32;
constexpr int kLeastRounds = 2;
constexpr int kMostRounds = 7;

}  // namespace

int looks_per_stage(const Matrix& matrix) {
  const auto rounds = static_cast<int>(
      std::lround(kBaseRounds + kRoundsPerRootOfOrder * std::sqrt(order_of(matrix))));
  return kLooksPerRound * std::clamp(rounds, kLeastRounds, kMostRounds);
}

ApexStart::ApexStart(const Job& job, const ApexWeights& weights, int threads)
    : job_(job),
      image_(job.problem, threads, job.arena),
      looks_(image_, weights, job.arena),
      candidates_(job.arena.take<Candidate>(image_.columns() + image_.rows())),
      spare_candidates_(job.arena.take<Candidate>(candidates_.size())),
      meant_sides_(job.arena.take<std::int8_t>(candidates_.size())),
      sides_(job.arena.take<std::int8_t>(candidates_.size())),
      ranked_(job.arena.take<int>(candidates_.size())),
      multipliers_(job.arena.take<double>(sides_.size())) {}

double ApexStart::bytes_needed(const Matrix& matrix) {
  constexpr double kAlignmentBytes = 2048.0;
  return sizeof(ApexStart) + kAlignmentBytes + ApexImage::bytes_needed(matrix) +
         Looks::bytes_needed(matrix) + 31.0 * (padded(matrix.rows()) + padded(matrix.columns()));
}

std::optional<Guess> ApexStart::guess(bool goes_on) {
  if (rank_by_looks(goes_on)) return rank();
  return is_cut_short_ ? std::nullopt : std::optional(Guess{});
}

// False if they are cut short, or do not converge.
bool ApexStart::rank_by_looks(bool goes_on) {
  Budget& budget = job_.budget;
  if (!goes_on || !has_image_) {
    has_image_ = false;  // A callback may throw.
    has_image_ = image_.take(budget, goes_on);
    is_cut_short_ = !has_image_;
    if (is_cut_short_) return false;
    looks_.begin();
  }
  const int count = looks_per_stage(job_.problem.matrix);
  if (looks_.stage() == kWhole) {
    if (!look_until(count)) return false;
    const Looks::Scores scores = looks_.score();
    if (!is_converging(scores.logits)) return false;
    note(scores);
    budget.add_work(kRankingWork * image_.walls());
    looks_.focus(scores);
  }
  is_cut_short_ = !image_.factorise(budget);
  if (is_cut_short_ || !look_until(kApexStages * count)) return false;
  if (!looks_.has_diverged()) note(looks_.score());  // Or else the first stage's scores stand.
  budget.add_work(kRankingWork * static_cast<double>(candidates_.size()));
  return true;
}

bool ApexStart::look_until(int count) {
  while (looks() < count && !looks_.has_diverged()) {
    is_cut_short_ = !job_.budget.allows_work();
    if (is_cut_short_) return false;
    job_.budget.add_work(looks_.work());
    if (!looks_.look()) return false;
  }
  return true;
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
bool ApexStart::is_converging(std::span<const float> logits) const {
  const auto held = [&](int first, int count) {
    int sum = 0;
    for (int w = first; w < first + count; ++w)
      sum += logits[w] > 0.0F || image_.lower()[w] == image_.upper()[w] ? 1 : 0;
    return sum;
  };
  const int loose = image_.columns() - held(0, image_.columns());
  const int surplus = held(image_.first_row(), image_.rows()) - loose;
  const int order = order_of(job_.problem.matrix);
  if (surplus > kSurplusPerRootOfOrder * std::sqrt(order)) return loose > kLooseShare * order;
  return -surplus <= std::max(kHopelessShare * order, kFewWalls);
}

// Equalities come first, and a wall needs a side to be ranked at all. Those that have left the
// image keep their first scores.
void ApexStart::note(const Looks::Scores& scores) {
  for (int w = 0; w < image_.walls(); ++w) {
    if (image_.home(w) < 0) continue;
    const int v = image_.user_wall(w);
    const float lower = image_.lower()[w];
    const float upper = image_.upper()[w];
    const float logit = scores.logits[w];
    const bool is_ranked = (lower > -kNoSide || upper < kNoSide) && !std::isnan(logit);
    candidates_[v] = {lower == upper ? kNoSide : logit, is_ranked ? v : -1};
    meant_sides_[v] = scores.sides[w] > 0.0F ? 1 : -1;
    multipliers_[v] = image_.user_multiplier(w, scores.multipliers[w]);
  }
}

Guess ApexStart::rank() {
  int count = 0;
  for (const Candidate candidate : candidates_) {
    candidates_[count] = candidate;
    count += candidate.wall >= 0 ? 1 : 0;
  }
  const int n = job_.problem.matrix.columns();
  const int order = order_of(job_.problem.matrix);
  sort_falling(candidates_.first(count), spare_candidates_.first(count), &Candidate::logit);
  int likely = n;
  while (likely < count && candidates_[likely].logit > kLikelyLogit) ++likely;
  const int active = likely - n < std::max(kDegenerateShare * order, kFewWalls) ? n : likely;
  const int spare = kLeastSpare + static_cast<int>(kSpareShare * order);
  const std::span<Candidate> best = candidates_.first(std::min(count, std::max(active, n + spare)));

  std::ranges::fill(sides_, 0);
  for (int k = 0; k < std::ssize(best); ++k) {
    const int v = best[k].wall;
    const bool is_likely = k < active && (v >= n || best[k].logit > kLikelyBoundLogit);
    if (k < n || is_likely) sides_[v] = meant_sides_[v];
    ranked_[k] = v;
  }
  return {.basis = BasisView{sides_.first(n), sides_.subspan(n)},
          .ranking = {ranked_.first(best.size()), meant_sides_},
          .multipliers = multipliers_};
}

}  // namespace smm
