#include "infer/model_choice.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace smm {
namespace {

// The weight of a solve in the model's recent work. A model that has been dropped is forgiven so
// slowly that its further trials cost next to nothing.
constexpr double kRecentShare = 1.0 / 32;
constexpr double kForgivenShare = 1.0 / 2048;

}  // namespace

// A change from the model back to the previous basis costs a factorisation. So it takes a larger
// drift to begin with the model than to stay with it, and two small ones to leave it.
bool ModelChoice::favours_model(const Scenario& scenario) {
  const double before = std::exchange(drift_, model_.gauge.advance(readings_, scenario));
  if (work_ > model_.loop_work) return false;
  return has_used_model_ ? std::max(drift_, before) >= model_.least_drift
                         : drift_ >= std::sqrt(model_.least_drift);
}

void ModelChoice::note(bool has_used_model, double work) {
  has_used_model_ = has_used_model;
  if (!(model_.usual_work > 0.0F)) return;
  work_ = has_used_model ? std::lerp(work_, work, kRecentShare)
                         : std::lerp(work_, double{model_.usual_work}, kForgivenShare);
}

}  // namespace smm
