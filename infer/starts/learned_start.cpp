#include "infer/starts/learned_start.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "smm/error.hpp"

namespace smm {
namespace {

// The sample must cost next to nothing beside a solve of no steps.
constexpr std::size_t kSampledInputs = 12;
// In standard deviations: the root mean square of inputs that are like nothing learned.
constexpr float kOutlierDistance = 5.0F;
// An inactive row is watched if its logit is above this.
constexpr float kWatchedLogit = -3.5F;
// Beyond this, either way, there is little doubt of a wall.
constexpr float kSureLogit = 5.5F;

}  // namespace

bool fits(const Matrix& matrix, const FamilyModel& model) {
  return matrix.rows() == model.shape.rows && matrix.columns() == model.shape.columns;
}

const PackedFamily* family_for(const Options& options) {
  return options.guide == Guide::network ? packed_network_of(options.model).family.get() : nullptr;
}

void require_family_fits(const Matrix& matrix, const Options& options) {
  const PackedFamily* family = family_for(options);
  if (family == nullptr || fits(matrix, family->model)) return;
  throw Error(fmt::format(
      "the model has learned problems of {} rows and {} columns, and this one has {} and {}",
      family->model.shape.rows, family->model.shape.columns, matrix.rows(), matrix.columns()));
}

LearnedStart::LearnedStart(const Job& job, const PackedFamily& family)
    : budget_(job.budget),
      model_(family.model),
      forward_(family, job.arena),
      sources_(job.arena.take<const double*>(model_.entries.size())),
      inputs_(job.arena.take<float>(sources_.size())),
      sampled_(job.arena.filled<float>(std::min(kSampledInputs, sources_.size()))),
      sides_(job.arena.take<std::int8_t>(model_.sides.size())),
      watched_(job.arena.take<int>(model_.shape.rows + 1)),
      is_sure_(job.arena.filled<char>(forward_.logits().empty() ? 0 : sides_.size(), 1)) {
  for (std::size_t k = 0; k < sources_.size(); ++k) {
    const EntryPlace place = model_.shape.place(model_.entries[k]);
    sources_[k] = &(job.problem.*kVectors[place.vector])[place.index];
  }
  std::ranges::copy(model_.sides, sides_.begin());
  const int n = model_.shape.columns;
  for (const int wall : model_.walls) {
    sides_[wall] = 0;
    first_row_ += wall < n ? 1 : 0;
  }
  for (int i = 0; i < model_.shape.rows; ++i) {
    if (sides_[n + i] != 0) watched_[always_active_++] = i;
  }
}

std::optional<float> LearnedStart::measure_drift() {
  const auto count = static_cast<unsigned>(sampled_.size());
  // In sixteen-bit fixed point, so that they spread over all inputs without a division each.
  const std::size_t stride = (sources_.size() << 16U) / count;
  float moved = 0.0F;
  float squares = 0.0F;
  for (std::size_t k = 0; k < count; ++k) {
    const float value = input((k * stride) >> 16U);
    moved += (value - sampled_[k]) * (value - sampled_[k]);
    squares += value * value;
    sampled_[k] = value;
  }
  if (!(squares < kOutlierDistance * kOutlierDistance * static_cast<float>(count)))
    return std::nullopt;
  return std::sqrt(moved / static_cast<float>(2 * count));
}

std::optional<Guess> LearnedStart::guess(bool /*goes_on*/) {
  for (std::size_t k = 0; k < inputs_.size(); ++k) inputs_[k] = input(k);
  const std::span<const std::int8_t> sides = forward_.run(inputs_);
  budget_.add_work(forward_.work());
  const int* const walls = model_.walls.data();
  for (std::size_t w = 0; w < sides.size(); ++w) sides_[walls[w]] = sides[w];

  const int n = model_.shape.columns;
  std::size_t count = always_active_;
  const auto watch_if = [&](const auto& is_wanted) {
    for (std::size_t w = first_row_; w < sides.size(); ++w) {
      watched_[count] = walls[w] - n;
      count += is_wanted(w) ? 1 : 0;
    }
  };
  watch_if([&](std::size_t w) { return sides[w] != 0; });
  const std::span<const float> logits = forward_.logits();
  if (!logits.empty())
    watch_if([&](std::size_t w) { return sides[w] == 0 && logits[w] > kWatchedLogit; });
  for (std::size_t w = 0; w < logits.size(); ++w)
    is_sure_[walls[w]] = std::abs(logits[w]) > kSureLogit ? 1 : 0;
  return Guess{.basis = BasisView{sides_.first(n), sides_.subspan(n)},
               .is_sure = is_sure_,
               .watched = watched_.first(count)};
}

}  // namespace smm
