#include "infer/batch/group_solver.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace smm {
namespace {

// A wall is near if a scenario has left it no more than this share of its typical slack.
constexpr double kNearShare = 0.1;
// A scenario brings in so many walls at its first miss, and twice as many at each further one.
constexpr std::size_t kFirstTaken = 32;
// Cycles for a group: in all, of each wall in all the passes, and of each entry in the checker's.
constexpr double kGroupWork = 10000.0;
constexpr double kWallWork = 60.0;
constexpr double kCheckedEntryWork = 5.0;
// For one scenario: of each wall in the search for misses.
constexpr double kSearchWork = 25.0;

bool is_near(double slack, double typical) {
  return slack < 0.0 || (slack < kNearShare * typical && typical < kInfinity);
}

}  // namespace

GroupSolver::GroupSolver(const Matrix& matrix, double tolerance)
    : matrix_(matrix),
      reduction_(matrix.rows(), matrix.columns(), kPadding),
      sums_(matrix.rows(), matrix.columns()),
      checker_(matrix, {}, arena_, tolerance),
      reduced_costs_(matrix.columns()),
      slacks_(padded(matrix.rows()) + padded(matrix.columns())) {}

double GroupSolver::work_of_passes(const Matrix& matrix, double nonzeros, double central_solve) {
  return kGroupWork + 4.0 * central_solve + kWallWork * (1.0 * matrix.rows() + matrix.columns()) +
         kCheckedEntryWork * nonzeros;
}

std::span<const double> GroupSolver::point(int lane) const {
  return {reduction_.points()[lane], static_cast<std::size_t>(matrix_.columns())};
}

std::span<const double> GroupSolver::duals(int lane) const {
  return {reduction_.duals()[lane], static_cast<std::size_t>(matrix_.rows())};
}

CoreOutcome GroupSolver::solve(const Centre& centre, const Core& core, const Group& group,
                               BatchCall& call, BatchReport::Seconds& seconds) {
  Stopwatch stopwatch;
  const double before = seconds.reducing + seconds.stepping + seconds.lifting;
  const int count = static_cast<int>(group.scenarios.size());
  for (int lane = 0; lane < kPadding; ++lane)
    scenarios_[lane] = lane < count ? call.source.read(group.scenarios[lane].scenario, rooms_[lane])
                                    : scenarios_[0];
  reduction_.reduce(centre.basis, core, scenarios_);
  stopwatch.add_to(seconds.reducing);

  CoreOutcome outcome;
  outcome.work = 2.0 * core.row_sums().work();
  walk(centre, core, group, call.runner.budget(), outcome);
  stopwatch.add_to(seconds.stepping);
  if (call.runner.is_stopped()) return outcome;
  reduction_.lift();
  stopwatch.add_to(seconds.lifting);
  result_.seconds = (seconds.reducing + seconds.stepping + seconds.lifting - before) / count;

  sums_.take(centre.lines, reduction_.points().all(), reduction_.duals().all());
  for (int lane = 0; lane < count; ++lane) {
    const Pending& pending = group.scenarios[lane];
    const ProofSums sums = sums_.of_lane(centre.lines, lane);
    const bool holds = check(lane, scenarios_[lane], sums);
    const bool has_missed =
        !holds && list_misses(centre, core, lane, pending.misses, outcome.missed_walls);
    const bool is_proven = holds || (!has_missed && check_with_care(lane));
    if (is_proven && group.is_surveyed) survey(centre, lane, outcome.surveyed_walls);
    if (is_proven && group.votes && claims_[lane].status == Status::optimal)
      outcome.optima.push_back(reduction_.changed_walls(lane));
    if (!holds || group.is_surveyed) outcome.work += kSearchWork * centre.basis.walls();
    stopwatch.add_to(seconds.checking);
    if (is_proven) {
      write_result(lane);
      if (call.sink.wants_basis) result_.basis = centre.basis.after(reduction_.changed_walls(lane));
      call.finish(pending, result_, {sums.rows.values, result_.duals.size()});
      stopwatch.add_to(seconds.writing);
    } else {
      Pending again{pending.scenario, pending.misses + 1, pending.steps + claims_[lane].steps};
      // Any other walk may have ended on a basis that is all but singular.
      if (has_missed || claims_[lane].status == Status::optimal)
        again.start = reduction_.changed_walls(lane);
      (has_missed ? outcome.missed : outcome.unproven).push_back(std::move(again));
    }
  }
  return outcome;
}

void GroupSolver::walk(const Centre& centre, const Core& core, const Group& group, Budget budget,
                       CoreOutcome& outcome) {
  if (centre.learned && !prediction_) prediction_.emplace(centre.learned);
  for (int lane = 0; lane < std::ssize(group.scenarios) && budget.allows_work(); ++lane) {
    const Pending& pending = group.scenarios[lane];
    const bool is_chained = lane >= group.first_chained && lane < group.end_chained &&
                            claims_[(lane + kPadding - 1) % kPadding].status == Status::optimal;
    Claim& claim = claims_[lane] = {Status::step_limit, 0, 0.0};
    const auto attempt = [&](double most_work) {
      walk_.most_work = most_work;
      claim.status = kernels_.walk(walk_, budget);
      claim.steps += walk_.steps;
      claim.work += walk_.work;
    };
    if (is_chained) {
      reduction_.write_scenario(lane, walk_.scenario);
      attempt(group.most_chained_work);
    }
    const auto restart = [&] {
      walk_.restart(core);
      reduction_.write_scenario(lane, walk_.scenario);
    };
    if (!is_verdict(claim.status)) {
      restart();
      if (!pending.start.empty()) {
        walk_.rank_changes(pending.start);
      } else if (centre.learned) {
        claim.work += prediction_->rank(scenarios_[lane], walk_);
        claim.start = Start::network;
      }
      attempt(kInfinity);
    }
    // A predicted basis may be all but singular, and the centre is far nearer than a cold start.
    if (claim.start == Start::network && !is_verdict(claim.status)) {
      restart();
      attempt(kInfinity);
    }
    reduction_.take_walk(lane, walk_, claim.status);
    outcome.work += claim.work;
    if (pending.misses == 0)
      (is_chained ? outcome.from_neighbour : outcome.from_centre)
          .add({claim.work, 1.0, static_cast<double>(claim.steps)});
  }
}

// A clash that is narrow may be one of rounded data, and only a whole solver can mend that.
bool GroupSolver::check(int lane, const Scenario& scenario, const ProofSums& sums) {
  checker_.set_scenario(scenario);
  if (claims_[lane].status == Status::optimal)
    return checker_.find_flaw(point(lane), duals(lane), sums, reduced_costs_) == Flaw::none;
  if (claims_[lane].status != Status::infeasible) return false;
  const Clash clash = checker_.find_clash({duals(lane)}, point(lane));
  return clash.is_proof && !clash.is_narrow;
}

bool GroupSolver::check_with_care(int lane) {
  return claims_[lane].status == Status::optimal &&
         checker_.find_flaw({point(lane)}, {duals(lane)}, reduced_costs_) == Flaw::none;
}

// The walls that the way from the typical scenario would meet first: those that are violated, and
// then the near ones. A primal ray meets only basic walls, and a dual one only nonbasic ones.
bool GroupSolver::list_misses(const Centre& centre, const Core& core, int lane, int earlier_misses,
                              std::vector<int>& walls) {
  const Status claim = claims_[lane].status;
  if (!is_verdict(claim)) return false;
  reduction_.write_slacks(lane, slacks_);
  std::vector<std::tuple<double, double, int>> found;
  bool has_missed = false;
  for (int wall = 0; wall < centre.basis.walls(); ++wall) {
    const double slack = slacks_[wall];
    const double typical = centre.slacks[wall];
    if (!is_near(slack, typical) || core.number_of(wall) >= 0) continue;
    if (claim != Status::optimal &&
        !(slack < 0.0 && centre.basis.is_basic(wall) == (claim == Status::unbounded)))
      continue;
    has_missed = has_missed || slack < 0.0;
    const double start = typical < kInfinity ? std::max(typical, 0.0) : 0.0;
    found.emplace_back(start / (start - slack), slack, wall);
  }
  if (!has_missed) return false;
  const auto taken = found.begin() + std::min(found.size(), kFirstTaken << earlier_misses);
  std::ranges::nth_element(found, taken);
  for (const auto& [ratio, slack, wall] : std::span(found.begin(), taken)) walls.push_back(wall);
  return true;
}

void GroupSolver::survey(const Centre& centre, int lane, std::vector<int>& walls) {
  for (const ChangedWall& changed : reduction_.changed_walls(lane)) walls.push_back(changed.wall);
  if (claims_[lane].status != Status::optimal) return;
  reduction_.write_slacks(lane, slacks_);
  for (int wall = 0; wall < centre.basis.walls(); ++wall) {
    if (is_near(slacks_[wall], centre.slacks[wall])) walls.push_back(wall);
  }
}

void GroupSolver::write_result(int lane) {
  constexpr double kNone = std::numeric_limits<double>::quiet_NaN();
  const auto [status, steps, work, start] = claims_[lane];
  const bool is_optimal = status == Status::optimal;
  const auto assign = [](std::vector<double>& vector, bool belongs,
                         std::span<const double> values) {
    vector.assign(values.begin(), belongs ? values.end() : values.begin());
  };
  assign(result_.x, is_optimal, point(lane));
  assign(result_.duals, is_optimal, duals(lane));
  assign(result_.reduced_costs, is_optimal, reduced_costs_);
  assign(result_.farkas, !is_optimal, duals(lane));
  result_.status = status;
  result_.objective = is_optimal ? checker_.proven_objective() : kNone;
  result_.violation = is_optimal ? checker_.proven_violation() : kNone;
  result_.steps = {.total = steps};
  result_.work = work;
  result_.start = start;
  result_.method = "simplex, on the family's core";
}

std::vector<double> GroupSolver::find_slacks(const CentralBasis& central,
                                             const Scenario& scenario) {
  const Core none(central, {}, {});
  PerLane<Scenario> scenarios;
  scenarios.fill(scenario);
  reduction_.reduce(central, none, scenarios);
  reduction_.write_slacks(0, slacks_);
  return slacks_;
}

}  // namespace smm
