#include "infer/starts/predicted_start.hpp"

#include <algorithm>
#include <cmath>

namespace smm {
namespace {

// An active row that is missing costs a step, and a wrong one several. So rows rank higher by this,
// and columns lower.
constexpr float kCaution = 1.0F;
// An inactive row is watched if its rank is below this.
constexpr float kWatchedRank = 4.5F;
// Beyond this, either way, there is little doubt of a wall.
constexpr float kSureRank = 5.5F;
// A bar that is not found within these gives a short or long basis, which is repaired.
constexpr int kBisections = 12;
// Cycles of each place, for its data and its side.
constexpr double kPredictedPlaceWork = 25.0;

}  // namespace

PredictedStart::PredictedStart(const Job& job, std::shared_ptr<const LearnedCore> learned)
    : job_(job),
      learned_(std::move(learned)),
      reduction_(job.problem.matrix.rows(), job.problem.matrix.columns(), 1),
      predictor_(*learned_->family, learned_->looks),
      sides_(learned_->model().centre),
      is_sure_(sides_.size(), 1),
      watched_(job.problem.matrix.rows() + 1) {
  const FamilyModel& model = learned_->model();
  reduced_.resize_for(*learned_->core);
  for (int place = 0; place < model.places(); ++place) {
    if (model.walls[place] < 0) continue;
    places_.push_back(place);
    basic_places_ += std::exchange(sides_[model.walls[place]], 0) == 0 ? 1 : 0;
  }
  for (int i = 0; i < model.shape.rows; ++i) {
    if (sides_[model.shape.columns + i] != 0) watched_[always_active_++] = i;
  }
  guess(false);  // So that all has its memory.
}

// A basis has a fixed number of basic walls. By bisection, since counting has no branches to
// mispredict, as selecting has.
float PredictedStart::find_bar(std::span<const float> ranks) const {
  float low = -kClearestRank;
  float high = kClearestRank;
  float bar = 0.0F;
  for (int round = 0; round < kBisections; ++round) {
    int count = 0;
    for (const int place : places_) count += ranks[place] > bar ? 1 : 0;
    if (count == basic_places_) break;
    (count > basic_places_ ? low : high) = bar;
    bar = 0.5F * (low + high);
  }
  return bar;
}

std::optional<Guess> PredictedStart::guess(bool /*goes_on*/) {
  const Scenario scenario = Scenario::of(job_.problem);
  LookTape& tape = predictor_.tape();
  if (learned_->family->reads_data) {
    reduction_.reduce(learned_->basis, *learned_->core, {&scenario, 1});
    reduction_.write_scenario(0, reduced_);
    learned_->write_data(*learned_->core, reduced_, tape.data);
    job_.budget.add_work(learned_->reduction_work());
  }
  job_.budget.add_work(predictor_.run(scenario) +
                       kPredictedPlaceWork * static_cast<double>(places_.size()));

  const int n = job_.problem.matrix.columns();
  for (const int place : places_)
    tape.ranks[place] += learned_->model().walls[place] < n ? -kCaution : kCaution;
  const float bar = find_bar(tape.ranks);
  const int* const walls = learned_->model().walls.data();
  for (const int place : places_) {
    const float rank = tape.ranks[place];
    sides_[walls[place]] =
        static_cast<std::int8_t>(static_cast<int>(tape.sides[place]) * int{rank <= bar});
    is_sure_[walls[place]] = static_cast<char>(std::abs(rank) > kSureRank);
  }
  std::size_t count = always_active_;
  const auto watch_between = [&](float low, float high) {
    for (const int place : places_) {
      watched_[count] = walls[place] - n;
      count +=
          int{walls[place] >= n} & int{tape.ranks[place] > low} & int{tape.ranks[place] <= high};
    }
  };
  watch_between(-2.0F * kClearestRank, bar);
  watch_between(bar, kWatchedRank);
  return Guess{.basis = BasisView{std::span(sides_).first(n), std::span(sides_).subspan(n)},
               .is_sure = is_sure_,
               .watched = std::span(watched_).first(count)};
}

}  // namespace smm
