#include "infer/learned_start.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "smm/error.hpp"

namespace smm {
namespace {

// A glance must cost next to nothing beside a solve of no steps.
constexpr std::size_t kGlancedInputs = 12;
// In standard deviations: the root mean square of inputs that are like nothing learned.
constexpr float kStrangeness = 5.0F;
// An inactive row is watched if its logit is above this.
constexpr float kWatchedLogit = -3.5F;
// Beyond this, either way, there is little doubt of a wall.
constexpr float kSureLogit = 5.5F;

bool fits(const Matrix& matrix, const FamilyModel& model) {
  return matrix.rows() == model.shape.rows && matrix.columns() == model.shape.columns;
}

}  // namespace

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

LearnedStart* LearnedStart::make(const Problem& problem, const Options& options, Arena& arena) {
  const PackedFamily* family = family_for(options);
  if (family == nullptr || !fits(problem.matrix, family->model)) return nullptr;
  return &arena.make<LearnedStart>(*family, problem, arena);
}

LearnedStart::LearnedStart(const PackedFamily& family, const Problem& problem, Arena& arena)
    : model_(family.model),
      forward_(family, arena),
      sources_(arena.take<const double*>(model_.entries.size())),
      inputs_(arena.take<float>(sources_.size())),
      glanced_(arena.filled<float>(std::min(kGlancedInputs, sources_.size()))),
      sides_(arena.take<std::int8_t>(model_.sides.size())),
      watched_(arena.take<int>(model_.shape.rows + 1)),
      is_sure_(arena.filled<char>(forward_.logits().empty() ? 0 : sides_.size(), 1)) {
  for (std::size_t k = 0; k < sources_.size(); ++k) {
    const EntryPlace place = model_.shape.place(model_.entries[k]);
    sources_[k] = &(problem.*kVectors[place.vector])[place.index];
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

float LearnedStart::glance() {
  const auto count = static_cast<unsigned>(glanced_.size());
  // In sixteen-bit fixed point, so that they spread over all inputs without a division each.
  const std::size_t stride = (sources_.size() << 16U) / count;
  float moved = 0.0F;
  float squares = 0.0F;
  for (std::size_t k = 0; k < count; ++k) {
    const float value = input((k * stride) >> 16U);
    moved += (value - glanced_[k]) * (value - glanced_[k]);
    squares += value * value;
    glanced_[k] = value;
  }
  squares_ = squares;
  return std::sqrt(moved / static_cast<float>(2 * count));
}

bool LearnedStart::is_advised(float drift, bool has_previous) const {
  return (!has_previous || drift > model_.least_drift) &&
         squares_ < kStrangeness * kStrangeness * static_cast<float>(glanced_.size());
}

Origin LearnedStart::predict(Budget& budget) {
  for (std::size_t k = 0; k < inputs_.size(); ++k) inputs_[k] = input(k);
  const std::span<const std::int8_t> sides = forward_.run(inputs_);
  budget.add_work(forward_.work());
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
  return {.basis = BasisView{sides_.first(n), sides_.subspan(n)},
          .watched = watched_.first(count),
          .hints = {.is_sure = is_sure_}};
}

}  // namespace smm
