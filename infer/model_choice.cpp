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
// Of one entry, in deviations. A single one, such as an outage, does not make a jump.
constexpr double kLargestMove = 3.0;

}  // namespace

ModelChoice::ModelChoice(const FamilyModel& model, const Problem& problem) : model_(model) {
  for (std::size_t k = 0; k < model.gauge.entries.size(); ++k) {
    const EntryPlace place = model.shape.place(model.gauge.entries[k]);
    const double& entry = (problem.*kVectors[place.vector])[place.index];
    probes_.push_back({&entry, model.gauge.scales[k], entry});
  }
}

double ModelChoice::measure_drift() {
  double squares = 0.0;
  for (auto& [entry, scale, last] : probes_) {
    const double move = *entry == last ? 0.0 : (*entry - last) * scale;
    squares += std::min(move * move, kLargestMove * kLargestMove);
    last = *entry;
  }
  return std::sqrt(squares / (2.0 * static_cast<double>(std::max<std::size_t>(probes_.size(), 1))));
}

// A change from the model back to the previous basis costs a factorisation. So it takes a larger
// drift to begin with the model than to stay with it, and two small ones to leave it.
bool ModelChoice::favours_model() {
  const double least = model_.least_drift * std::max(slowdown_, 1.0);
  const double before = std::exchange(drift_, std::min(measure_drift(), 1.0));
  return has_used_model_ ? std::max(drift_, before) > least : drift_ > std::sqrt(least);
}

void ModelChoice::note(bool has_used_model, double work) {
  has_used_model_ = has_used_model;
  if (!(model_.usual_work > 0.0F)) return;
  slowdown_ = has_used_model ? std::lerp(slowdown_, work / model_.usual_work, kRecentShare)
                             : std::lerp(slowdown_, 1.0, kForgivenShare);
}

}  // namespace smm
