#include "core/surface/violations.hpp"

#include <algorithm>
#include <cmath>

namespace smm {
namespace {

bool is_violated(WallStatus status) {
  return status == WallStatus::below || status == WallStatus::above;
}

}  // namespace

Violations::Violations(Walls& walls, Arena& arena)
    : walls_(walls),
      room_(arena.take<int>(walls.size())),
      signs_(arena.take<double>(walls.size())),
      crossings_(arena.take<Crossing>(walls.size())),
      gradient_(arena.take<double>(walls.point().size())),
      change_(arena.take<double>(walls.point().size())) {}

double Violations::distance(int place) const {
  return std::max(walls_.lower(place) - walls_.value(place),
                  walls_.value(place) - walls_.upper(place));
}

double Violations::largest() const {
  double largest = 0.0;
  for (const int place : places_) largest = std::max(largest, distance(place));
  return largest;
}

void Violations::clear() {
  for (const int place : places_) {
    if (is_violated(walls_.status(place))) walls_.set_status(place, WallStatus::inside);
  }
  places_ = {};
}

void Violations::find(double margin, double relative) {
  clear();
  margin_ = margin;
  relative_ = relative;
  places_ = walls_.list_close(-margin, -relative, room_);
  std::ranges::fill(gradient_, 0.0);
  double total = 0.0;
  for (std::size_t k = 0; k < places_.size(); ++k) {
    const int place = places_[k];
    const bool is_below = walls_.value(place) < walls_.lower(place);
    walls_.set_status(place, is_below ? WallStatus::below : WallStatus::above);
    signs_[k] = is_below ? 1.0 : -1.0;
    walls_.add_normal(place, signs_[k], gradient_.data());
    total += distance(place);
  }
  total_ = total;
}

bool Violations::drop_satisfied() {
  std::ranges::fill(change_, 0.0);
  std::size_t kept = 0;
  double total = 0.0;
  for (std::size_t k = 0; k < places_.size(); ++k) {
    const int place = places_[k];
    const double beyond = distance(place);
    const bool was_violated = is_violated(walls_.status(place));
    if (was_violated && beyond > margin_ + relative_ * std::abs(walls_.value(place))) {
      places_[kept] = place;
      signs_[kept++] = signs_[k];
      total += beyond;
      continue;
    }
    if (was_violated) walls_.set_status(place, WallStatus::inside);
    walls_.add_normal(place, -signs_[k], change_.data());
  }
  total_ = total;
  if (kept == places_.size()) return false;
  places_ = places_.first(kept);
  for (std::size_t j = 0; j < change_.size(); ++j) gradient_[j] += change_[j];
  return true;
}

Step Violations::shorten(const Direction& direction, double min_rate, const Step& limit) {
  std::size_t count = 0;
  double slope = 0.0;
  double lost = 0.0;
  for (std::size_t k = 0; k < places_.size(); ++k) {
    const int place = places_[k];
    const double speed = signs_[k] * direction.rates[place];
    slope += speed;
    const double beyond = distance(place);
    if (speed > min_rate && beyond < speed * limit.length) {
      crossings_[count++] = {beyond / speed, speed, place};
      lost += speed;
    }
  }
  slope = (limit.is_unbounded() ? std::min(slope, lost) : slope) * (1.0 - kSpentSlope);
  if (lost == 0.0 || lost < slope) return limit;
  return select(crossings_.first(count), slope);
}

// The first crossing by which `slope` is lost. A quickselect, and so linear.
Step Violations::select(std::span<Crossing> crossings, double slope) const {
  Step step;
  while (true) {
    const double pivot = crossings.empty() ? -1.0 : crossings[crossings.size() / 2].length;
    if (!(pivot >= 0.0)) return step;
    const auto later = std::partition(crossings.begin(), crossings.end(),
                                      [&](const Crossing& c) { return c.length <= pivot; });
    const auto same = std::partition(crossings.begin(), later,
                                     [&](const Crossing& c) { return c.length < pivot; });
    const std::span<Crossing> earlier(crossings.begin(), same);
    const std::span<Crossing> equal(same, later);

    double lost[2] = {};
    for (const Crossing& crossing : earlier) lost[0] += crossing.speed;
    for (const Crossing& crossing : equal) lost[1] += crossing.speed;
    if (lost[0] > 0.0 && lost[0] >= slope) {
      crossings = earlier;
      continue;
    }
    const Crossing& squarest = *std::ranges::max_element(equal, {}, &Crossing::speed);
    const double towards = sign(squarest.place);
    step = {pivot, squarest.place, towards > 0.0 ? WallStatus::on_lower : WallStatus::on_upper,
            towards * squarest.speed};
    slope -= lost[0] + lost[1];
    if (slope <= 0.0) return step;
    crossings = {later, crossings.end()};
  }
}

}  // namespace smm
