#include <algorithm>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/program.hpp"
#include "cli/same_inputs.hpp"
#include "cli/solve_alone.hpp"
#include "cli/solve_input.hpp"
#include "cli/solve_monitor.hpp"
#include "cli/solve_report.hpp"
#include "core/lp/row_split.hpp"
#include "infer/learned_start.hpp"
#include "infer/team_solver.hpp"
#include "infer/verdict.hpp"
#include "smm/error.hpp"

namespace smm::cli {
namespace {

// What this member walks on. Of `whole`, only the names are left, for the report.
Problem take_share(Problem& whole, const Team& team) {
  Problem names;
  names.name = std::move(whole.name);
  names.row_names = std::move(whole.row_names);
  names.column_names = std::move(whole.column_names);
  Problem rest = std::exchange(whole, std::move(names));
  return team.size() == 1 ? std::move(rest) : own_rows(rest, team);
}

// The members agree after each call, so either all have a callback or none.
void match_callbacks(Options& options, const Team& team) {
  if (team.max(options.on_step ? 1.0 : 0.0) > 0.0 && !options.on_step)
    options.on_step = [](const Progress&) { return true; };
  catch_interrupt();
  if (!options.on_poll) options.on_poll = [](const Steps&) { return !interrupted(); };
}

void require_same_start(const Team& team, const StartRequest& start) {
  const Basis& basis = start.basis.value_or(Basis{});
  require_same(team, "problems, models or starts", start.word, start.point, basis.columns,
               basis.rows);
}

// The point comes first: beside a basis, it is still a feasible point for a solve that is cut
// short.
void apply(StartRequest start, const Team& team, Solver& solver) {
  if (start.word) solver.set_start(*start.word);
  if (!start.point.empty()) solver.start_from(start.point);
  if (!start.basis) return;
  std::vector<std::int8_t>& rows = start.basis->rows;
  const int own = solver.problem().matrix.rows();
  rows.erase(rows.begin(), rows.begin() + RowShare(own, team).first());
  rows.resize(own);
  solver.start_from_basis(*start.basis);
}

void gather(Result& result, int rows, const Team& team) {
  if (result.status == Status::optimal) result.duals = gather_rows(result.duals, rows, team);
  if (result.status == Status::infeasible) result.farkas = gather_rows(result.farkas, rows, team);
  std::vector<std::int8_t>& sides = result.basis.rows;
  const auto all = gather_rows(std::vector<double>(sides.begin(), sides.end()), rows, team);
  sides.assign(all.begin(), all.end());
}

// Why the first rank must solve alone. Empty if the ranks can share the rows.
std::string_view reason_not_to_split(const SolveArguments& arguments, const Problem& problem,
                                     const Options& options) {
  if (arguments.explain || arguments.ranging)
    return "--explain and --ranging need all rows, so the first rank solves alone";
  if (family_for(options) != nullptr)
    return "a learned start needs all rows, so the first rank solves alone";
  if (is_best_solved_alone(problem.matrix, options))
    return "the problem is sparse, so the first rank solves it alone: splitting would be slower";
  return {};
}

// Nothing if ranks that shared the rows found no proof: the last resort needs them all in one
// place. The limits are then reduced by what was spent.
std::optional<ExitStatus> solve_file(SolveArguments& arguments, const Team& team, bool may_split) {
  Options options = solver_options(arguments);
  Problem problem = read_problem_file(arguments.file, arguments.relax);
  const int rows = problem.matrix.rows();
  StartRequest start;
  if (!arguments.start.empty()) start = read_start(arguments.start, problem);
  require_same(team, "problems, models or starts", problem, options.model);
  require_same_start(team, start);

  const std::string_view why_alone =
      may_split ? reason_not_to_split(arguments, problem, options)
                : "the proof needs more digits, so the first rank solves again, alone";
  const bool leaves_ranks_idle = team.size() > 1 && !why_alone.empty();
  if (leaves_ranks_idle && !team.is_leader()) {
    wait_for_leader(team);
    return ExitStatus::done;
  }
  const Team& workers = leaves_ranks_idle ? Team::alone() : team;
  std::optional<SolveMonitor> monitor;
  if (team.is_leader()) monitor.emplace(arguments, problem).watch(options);
  if (workers.size() > 1) match_callbacks(options, workers);
  WaitingRanks idle(team);
  if (leaves_ranks_idle) {
    warn(why_alone);
    idle.listen(options);
  }

  Solver solver = make_team_solver(take_share(problem, workers), std::move(options), workers);
  apply(std::move(start), workers, solver);
  Result result = solver.solve();
  if (workers.size() > 1 && result.status == Status::inaccurate) {
    arguments.time_limit = std::max(arguments.time_limit - team.max(result.seconds), 0.0);
    if (arguments.step_limit) *arguments.step_limit -= result.steps.total;
    return std::nullopt;
  }
  const Analysis analysis = analyse(solver, result, arguments, workers);
  if (leaves_ranks_idle) idle.dismiss();
  if (workers.size() > 1) gather(result, rows, workers);

  if (monitor) {
    monitor->finish(problem, result);
    report(problem, result, analysis, arguments.json);
    monitor->throw_any_failure();
  }
  return is_verdict(result.status) ? ExitStatus::done : ExitStatus::no_verdict;
}

}  // namespace

ExitStatus run_solve(const SolveArguments& arguments, const Team& team) {
  if (team.size() > 1 && arguments.file == "-") {
    throw Error("only one rank can read standard input; name a file that all ranks can read");
  }
  SolveArguments left = arguments;
  const std::optional<ExitStatus> status = solve_file(left, team, true);
  return status ? *status : solve_file(left, team, false).value_or(ExitStatus::no_verdict);
}

}  // namespace smm::cli
