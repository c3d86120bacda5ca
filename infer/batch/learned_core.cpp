#include "infer/batch/learned_core.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/simplex/family/tableau_reader.hpp"
#include "model/forward.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// Cycles of each place, for its data and its rank.
constexpr double kRankedPlaceWork = 12.0;

std::vector<Core::Entry> read_tableau(const CentralBasis& central, std::span<const int> walls) {
  std::vector<int> basic;
  std::vector<int> nonbasic;
  for (const int wall : walls) (central.is_basic(wall) ? basic : nonbasic).push_back(wall);
  TableauReader reader;
  std::vector<Core::Entry> entries;
  for (std::size_t k = 0; k < basic.size(); k += kPadding) {
    const std::size_t count = std::min<std::size_t>(kPadding, basic.size() - k);
    reader.read_rows(central, std::span(basic).subspan(k, count), nonbasic, entries);
  }
  return entries;
}

}  // namespace

std::shared_ptr<const PackedFamily> family_for(const Options& options) {
  return options.guide == Guide::network ? packed_network_of(options.model).family : nullptr;
}

void require_family_fits(const Matrix& matrix, const Options& options) {
  const std::shared_ptr<const PackedFamily> family = family_for(options);
  if (!family) return;
  const auto [rows, columns] = family->model.shape;
  if (matrix.rows() == rows && matrix.columns() == columns) return;
  throw Error(fmt::format(
      "the model has learned problems of {} rows and {} columns, and this one has {} and {}", rows,
      columns, matrix.rows(), matrix.columns()));
}

std::shared_ptr<const LearnedCore> LearnedCore::make(const Matrix& matrix,
                                                     std::shared_ptr<const PackedFamily> family) {
  const FamilyModel& model = family->model;
  const auto first_row = model.centre.begin() + model.shape.columns;
  Budget no_limits;
  CentralBasis central =
      CentralBasis::factorise(
          matrix, {{model.centre.begin(), first_row}, {first_row, model.centre.end()}}, no_limits)
          .value();
  std::vector<int> core_walls;
  for (const int wall : model.core) core_walls.push_back(central.padded_wall(wall));
  const std::vector<Core::Entry> entries = read_tableau(central, core_walls);

  std::vector<int> walls(model.places(), -1);
  std::vector<double> ratios(model.places());
  std::vector<double> cost_ratios(model.places());
  std::vector<int> place_of(central.walls(), -1);
  for (int place = 0; place < model.places(); ++place) {
    if (model.walls[place] < 0) continue;
    // On another matrix the centre may have been repaired, and a wall have changed its kind.
    const int wall = central.padded_wall(model.walls[place]);
    if (central.is_basic(wall) != (place < model.row_places)) continue;
    walls[place] = wall;
    place_of[wall] = place;
    ratios[place] = central.scales[wall] / model.units[place];
    cost_ratios[place] = 1.0 / (ratios[place] * model.cost_unit);
  }
  std::vector<LookMatrix::Entry> seen;
  for (const auto& [basic, nonbasic, value] : entries) {
    const int row = place_of[basic];
    const int column = place_of[nonbasic];
    if (row >= 0 && column >= 0)
      seen.push_back({row, column, static_cast<float>(value * ratios[row] / ratios[column])});
  }
  auto core = std::make_shared<const Core>(central, core_walls, entries);
  return std::make_shared<LearnedCore>(LearnedCore{
      std::move(family), std::move(central), std::move(core), std::move(walls), std::move(ratios),
      std::move(cost_ratios), LookMatrix(model.row_places, model.places(), seen)});
}

void LearnedCore::write_data(const Core& on, const CoreScenario& scenario,
                             std::span<float> data) const {
  const std::size_t places = walls.size();
  for (std::size_t place = 0; place < places; ++place) {
    const auto put = [&](DataPart part, double value) {
      data[part * places + place] =
          static_cast<float>(std::min(std::max(value, -1.0 * kAbsentSide), 1.0 * kAbsentSide));
    };
    if (walls[place] < 0) continue;
    const int number = on.number_of(walls[place]);
    const double ratio = ratios[place];
    put(kValues, scenario.values[number] * ratio);
    put(kLowerSides, scenario.lower[number] * ratio);
    put(kUpperSides, scenario.upper[number] * ratio);
    put(kReducedCosts, scenario.reduced_costs[number] * cost_ratios[place]);
  }
}

double CoreStart::rank(const Scenario& scenario, CoreWalk& walk) {
  const std::vector<int>& walls = learned_->walls;
  if (walls.empty()) return 0.0;
  LookTape& tape = predictor_.tape();
  learned_->write_data(*walk.core, walk.scenario, tape.data);
  const double work = predictor_.run(scenario);
  walk.start.resize(walls.size());
  RankedVariable* next = walk.start.data();
  // Without a branch on the logits, which no processor could foresee.
  const auto list = [&](int first, int end, CoreVariables& variables, int first_number,
                        const auto& is_listed) {
    for (int place = first; place < end; ++place) {
      if (walls[place] < 0) continue;
      const int number = walk.core->number_of(walls[place]);
      const float rank = tape.ranks[place];
      *next = {number, rank, static_cast<std::int8_t>(tape.sides[place])};
      next += static_cast<int>(is_listed(place, rank));
      // The simplex first mends the walls that are in doubt.
      const float clarity = 1.0F + std::abs(rank);
      variables.weights[number - first_number] = clarity * clarity;
    }
  };
  list(0, learned_->looks.rows, walk.rows, 0,
       [](int, float rank) { return rank < RankedVariable::kDoubt; });
  list(learned_->looks.rows, learned_->looks.size, walk.columns, walk.rows.size,
       [&](int place, float rank) {
         return int{rank > -RankedVariable::kDoubt} |
                int{tape.sides[place] != learned_->basis.rests[walls[place]]};
       });
  walk.start.resize(next - walk.start.data());
  return work + kRankedPlaceWork * static_cast<double>(walls.size());
}

}  // namespace smm
