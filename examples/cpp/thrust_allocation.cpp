// A ship holds its position against wind and waves. Ten times a second, the force that its
// controller asks for is shared among four azimuth thrusters, with the least total thrust.
// Halfway, one thruster fails. Prints CSV, which plot_thrust.py draws.
#include <array>
#include <cmath>
#include <cstdio>
#include <numbers>
#include <smm/smm.hpp>
#include <vector>

namespace {

struct Thruster {
  double x;      // Metres ahead of the centre.
  double y;      // Metres to starboard.
  double limit;  // kN.
};

constexpr int kThrusters = 4;
constexpr std::array<Thruster, kThrusters> kShip{
    {{35, 0, 150}, {22, 0, 150}, {-35, -7, 250}, {-35, 7, 250}}};
constexpr int kAxes = 3;  // Surge, sway and yaw.
constexpr int kSides =
    16;  // A polygon stands in for the circle of forces that a thruster can give.
constexpr double kShortfallCost = 100;
constexpr double kTickSeconds = 0.1;
constexpr int kTicks = 1200;

// The columns: three per thruster, then two per axis for demand that is not met.
constexpr int surge(int thruster) { return 3 * thruster; }
constexpr int sway(int thruster) { return 3 * thruster + 1; }
constexpr int thrust(int thruster) { return 3 * thruster + 2; }
constexpr int shortfall(int axis) { return 3 * kThrusters + 2 * axis; }
constexpr int kColumns = shortfall(kAxes);
// The rows: the balance of each axis, then the sides of each polygon.
constexpr int kRows = kAxes + kThrusters * kSides;

smm::Problem allocation_problem() {
  smm::Problem problem;
  problem.cost.assign(kColumns, 0.0);
  problem.lower.assign(kColumns, 0.0);
  problem.upper.assign(kColumns, smm::kInfinity);
  problem.row_lower.assign(kRows, -smm::kInfinity);
  problem.row_upper.assign(kRows, 0.0);
  std::vector<smm::Matrix::Entry> entries;
  for (int k = 0; k < kThrusters; ++k) {
    problem.cost[thrust(k)] = 1.0;
    problem.upper[thrust(k)] = kShip[k].limit;
    problem.lower[surge(k)] = problem.lower[sway(k)] = -smm::kInfinity;
    entries.insert(entries.end(), {{0, surge(k), 1.0}, {2, surge(k), -kShip[k].y}});
    entries.insert(entries.end(), {{1, sway(k), 1.0}, {2, sway(k), kShip[k].x}});
    for (int side = 0; side < kSides; ++side) {
      const int row = kAxes + k * kSides + side;
      const double angle = std::numbers::pi * (2 * side + 1) / kSides;
      entries.push_back({row, surge(k), std::cos(angle)});
      entries.push_back({row, sway(k), std::sin(angle)});
      entries.push_back({row, thrust(k), -std::cos(std::numbers::pi / kSides)});
    }
  }
  for (int axis = 0; axis < kAxes; ++axis) {
    problem.cost[shortfall(axis)] = problem.cost[shortfall(axis) + 1] = kShortfallCost;
    entries.insert(entries.end(),
                   {{axis, shortfall(axis), 1.0}, {axis, shortfall(axis) + 1, -1.0}});
  }
  problem.matrix = smm::Matrix::sparse(kRows, kColumns, entries);
  return problem;
}

// kN ahead, kN to starboard, and kN m about the vertical.
std::array<double, kAxes> demand_at(double seconds) {
  return {120 + 50 * std::sin(0.11 * seconds),
          230 + 80 * std::sin(0.16 * seconds) + 20 * std::sin(0.7 * seconds),
          1500 * std::sin(0.08 * seconds)};
}

}  // namespace

int main() {
  // The step limit bounds the time of a tick. A solve that meets it goes on at the next one.
  smm::Options options;
  options.step_limit = 100;
  smm::Solver solver(allocation_problem(), options);
  std::vector<double> row_lower = solver.problem().row_lower;
  std::vector<double> row_upper = solver.problem().row_upper;
  std::vector<double> upper = solver.problem().upper;

  std::puts("seconds,bow,forward,aft_port,aft_starboard,shortfall,steps");
  bool all_optimal = true;
  for (int tick = 0; tick < kTicks; ++tick) {
    const std::array<double, kAxes> demand = demand_at(tick * kTickSeconds);
    for (int axis = 0; axis < kAxes; ++axis) row_lower[axis] = row_upper[axis] = demand[axis];
    if (tick == kTicks / 2) upper[thrust(0)] = 0.0;

    solver.update({.row_lower = row_lower, .row_upper = row_upper, .upper = upper});
    const smm::Result& result = solver.solve();

    all_optimal = all_optimal && result.status == smm::Status::optimal;
    if (result.x.empty()) continue;  // No feasible point yet: the thrusters keep their orders.
    const std::vector<double>& x = result.x;
    const double unmet =
        std::hypot(x[shortfall(0)] - x[shortfall(0) + 1], x[shortfall(1)] - x[shortfall(1) + 1]);
    std::printf("%.1f,%.2f,%.2f,%.2f,%.2f,%.2f,%d\n", tick * kTickSeconds, x[thrust(0)],
                x[thrust(1)], x[thrust(2)], x[thrust(3)], unmet,
                static_cast<int>(result.steps.total));
  }
  return all_optimal ? 0 : 1;
}
