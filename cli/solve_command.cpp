#include <optional>
#include <utility>
#include <vector>

#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/same_inputs.hpp"
#include "cli/solve_input.hpp"
#include "cli/solve_monitor.hpp"
#include "cli/solve_report.hpp"
#include "core/lp/row_split.hpp"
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

}  // namespace

ExitStatus run_solve(const SolveArguments& arguments, const Team& team) {
  if (team.size() > 1 && arguments.file == "-") {
    throw Error("only one rank can read standard input; name a file that all ranks can read");
  }
  Options options = solver_options(arguments);
  Problem problem = read_problem_file(arguments.file, arguments.relax);
  const int rows = problem.matrix.rows();
  std::vector<double> start;
  if (!arguments.start.empty()) start = read_start(arguments.start, problem);
  require_same(team, "problems, models or starts", problem, options.model, start);

  std::optional<SolveMonitor> monitor;
  if (team.is_leader()) monitor.emplace(arguments, problem).watch(options);
  if (team.size() > 1) match_callbacks(options, team);

  Solver solver = make_team_solver(take_share(problem, team), std::move(options), team);
  if (!start.empty()) solver.start_from(start);
  Result result = solver.solve();
  if (result.status == Status::optimal) result.duals = gather_rows(result.duals, rows, team);
  if (result.status == Status::infeasible) result.farkas = gather_rows(result.farkas, rows, team);

  if (monitor) {
    monitor->finish(result);
    report(problem, result, arguments.json);
    monitor->throw_any_failure();
  }
  return is_verdict(result.status) ? ExitStatus::done : ExitStatus::no_verdict;
}

}  // namespace smm::cli
