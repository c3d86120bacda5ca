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
  return walls_.team().max(largest);
}

void Violations::publish(double total) {
  double sums[] = {total, static_cast<double>(places_.size())};
  walls_.team().sum(sums);
  total_ = sums[0];
  count_ = static_cast<int>(sums[1]);
}

void Violations::clear() {
  for (const int place : places_) {
    if (is_violated(walls_.status(place))) walls_.set_status(place, WallStatus::inside);
  }
  places_ = {};
  count_ = 0;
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
  publish(total);
  if (any()) walls_.team().sum(gradient_);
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
  places_ = places_.first(kept);
  const int before = count_;
  publish(total);
  if (count_ == before) return false;
  walls_.team().sum(change_);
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
  double sums[] = {slope, lost};
  walls_.team().sum(sums);
  slope = (limit.is_unbounded() ? std::min(sums[0], sums[1]) : sums[0]) * (1.0 - kSpentSlope);
  if (sums[1] == 0.0 || sums[1] < slope) return limit;
  return select(crossings_.first(count), slope);
}

// The first crossing by which `slope` is lost. A quickselect: linear, and it needs only sums.
Step Violations::select(std::span<Crossing> crossings, double slope) const {
  const Team& team = walls_.team();
  Step step;
  while (true) {
    const double pivot =
        team.max(crossings.empty() ? -1.0 : crossings[crossings.size() / 2].length);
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
    team.sum(lost);
    if (lost[0] > 0.0 && lost[0] >= slope) {
      crossings = earlier;
      continue;
    }
    Step mine;
    if (!equal.empty()) {
      const Crossing& squarest = *std::ranges::max_element(equal, {}, &Crossing::speed);
      const double towards = sign(squarest.place);
      mine = {pivot, walls_.id_of(squarest.place),
              towards > 0.0 ? WallStatus::on_lower : WallStatus::on_upper,
              towards * squarest.speed};
    }
    step = walls_.agree(mine, std::abs(mine.rate));
    slope -= lost[0] + lost[1];
    if (slope <= 0.0) return step;
    crossings = {later, crossings.end()};
  }
}

}  // namespace smm
