#include "infer/learn/places.hpp"

#include "infer/learn/components.hpp"

namespace smm {
namespace {

// A number that varies by less than this share of its unit, or of itself, is only rounded.
constexpr double kLeastVariation = 1e-5;
// Each wall is taken to move by this share of the usual, beside what it was seen to.
constexpr double kLeastMovement = 0.3;
// The gain at first: a point that is one unit beyond a side gives this logit.
constexpr float kFirstGain = 4.0F;

}  // namespace

void PlaceSurvey::add(const Label& label) {
  const CoreScenario& scenario = label.scenario;
  for (int number = 0; number < core_.size(); ++number) {
    Wall& wall = walls_[number];
    wall.data[kValues].add(scenario.values[number]);
    wall.data[kLowerSides].add(scenario.lower[number]);
    wall.data[kUpperSides].add(scenario.upper[number]);
    wall.data[kReducedCosts].add(scenario.reduced_costs[number]);
    wall.value.add(label.values[number]);
    wall.multiplier.add(label.multipliers[number]);
    const bool is_basic = label.sides[number] == 0;
    wall.has_changed |=
        is_row(number) ? !is_basic : label.values[number] != scenario.values[number];
  }
  ++count_;
}

// By place, and -1 for the padding. In the core's order, the lines have few blocks.
std::vector<int> PlaceSurvey::choose_numbers(FamilyModel& model) const {
  std::vector<int> numbers;
  for (int number = 0; number < core_.size(); ++number) {
    if (walls_[number].has_changed) numbers.push_back(number);
    if (number + 1 == core_.rows().padded_size() || number + 1 == core_.size())
      numbers.resize(float_stride(static_cast<int>(numbers.size())), -1);
    if (is_row(number)) model.row_places = static_cast<int>(numbers.size());
  }
  return numbers;
}

// By number: how much a column's value varies, or a row's multiplier, and 0 where there is no
// place.
std::vector<double> PlaceSurvey::find_movements(std::span<const int> numbers) const {
  std::vector<double> movements(walls_.size());
  for (const bool of_rows : {true, false}) {
    Spread usual;
    for (const int number : numbers) {
      if (number < 0 || is_row(number) != of_rows) continue;
      movements[number] = (of_rows ? walls_[number].multiplier : walls_[number].value).deviation();
      usual.add(movements[number]);
    }
    for (const int number : numbers) {
      if (number >= 0 && is_row(number) == of_rows)
        movements[number] += usual.mean > 0.0 ? kLeastMovement * usual.mean : 1.0;
    }
  }
  return movements;
}

// The diagonal step sizes of Pock and Chambolle, in the units of those movements.
std::vector<double> PlaceSurvey::find_steps(std::span<const double> movements) const {
  std::vector<Core::Entry> entries;
  core_.append_entries(entries);
  std::vector<double> sums(walls_.size());
  for (const auto& [basic, nonbasic, value] : entries) {
    const int row = core_.number_of(basic);
    const int column = core_.number_of(nonbasic);
    sums[row] += std::abs(value) * movements[column];
    sums[column] += std::abs(value) * movements[row];
  }
  for (std::size_t k = 0; k < sums.size(); ++k) {
    const Spread& other = is_row(static_cast<int>(k)) ? walls_[k].value : walls_[k].multiplier;
    const double sum = sums[k] > 0.0 ? sums[k] : other.deviation();
    sums[k] = sum > 0.0 ? movements[k] / sum : 1.0;
  }
  return sums;
}

void PlaceSurvey::write_places(FamilyModel& model) const {
  const std::vector<int> numbers = choose_numbers(model);
  const std::vector<double> movements = find_movements(numbers);
  const std::vector<double> steps = find_steps(movements);
  // The point is the value less the multiplier times this.
  const auto weight = [&](int number) {
    return is_row(number) ? 1.0 / steps[number] : steps[number];
  };
  const auto unit = [&](int number) {
    const Wall& wall = walls_[number];
    return is_row(number)
               ? std::hypot(wall.value.deviation(), movements[number] * weight(number))
               : std::hypot(movements[number], wall.multiplier.deviation() * weight(number));
  };
  Spread objective;
  for (const int number : numbers) {
    if (number >= 0) objective.add(unit(number) * unit(number) / weight(number));
  }
  if (numbers.empty()) return;
  model.cost_unit = static_cast<float>(objective.mean);

  model.walls.assign(numbers.size(), -1);
  model.units.assign(numbers.size(), 1.0F);
  model.first_point.assign(numbers.size(), -1.0F);
  CoreWeights& looks = model.looks;
  looks.steps = model.units;
  looks.gains.assign(numbers.size(), kFirstGain);
  looks.shifts.assign(numbers.size(), 0.0F);
  looks.lower_thresholds = looks.upper_thresholds = looks.shifts;
  for (std::size_t place = 0; place < numbers.size(); ++place) {
    const int number = numbers[place];
    if (number < 0) continue;
    const int wall = core_.wall_of(number);
    const double own = unit(number);
    const double own_weight = weight(number) * model.cost_unit / (own * own);
    model.walls[place] = learned_.basis.plain_wall(wall);
    model.units[place] = static_cast<float>(own * learned_.basis.scales[wall]);
    model.first_point[place] = static_cast<float>(
        (walls_[number].value.mean - weight(number) * walls_[number].multiplier.mean) / own);
    looks.steps[place] = static_cast<float>(is_row(number) ? 1.0 / own_weight : own_weight);
  }
  write_inputs(numbers, model);
}

void PlaceSurvey::write_inputs(std::span<const int> numbers, FamilyModel& model) const {
  for (int index = 0; index < kDataParts * model.places(); ++index) {
    const int part = index / model.places();
    const int place = index % model.places();
    if (numbers[place] < 0) continue;
    const Spread& spread = walls_[numbers[place]].data[part];
    const double ratio = learned_.basis.scales[core_.wall_of(numbers[place])] / model.units[place];
    const double factor = part == kReducedCosts ? 1.0 / (ratio * model.cost_unit) : ratio;
    const double deviation = spread.deviation() * factor;
    const bool varies = deviation > kLeastVariation * std::max(1.0, std::abs(spread.mean * factor));
    if (!varies && (spread.count == 0.0 || spread.count == count_)) continue;
    model.inputs.push_back(index);
    model.means.push_back(static_cast<float>(spread.mean * factor));
    model.scales.push_back(varies ? inverse_as_float(deviation) : 1.0F);
  }
  model.own_gains.resize(model.inputs.size());
}

}  // namespace smm
