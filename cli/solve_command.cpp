#include <optional>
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

}  // namespace

ExitStatus run_solve(const SolveArguments& arguments, const Team& team) {
  if (team.size() > 1 && arguments.file == "-") {
    throw Error("only one rank can read standard input; name a file that all ranks can read");
  }
  Options options = solver_options(arguments);
  Problem problem = read_problem_file(arguments.file, arguments.relax);
  const int rows = problem.matrix.rows();
  StartRequest start;
  if (!arguments.start.empty()) start = read_start(arguments.start, problem);
  require_same(team, "problems, models or starts", problem, options.model);
  require_same_start(team, start);

  const bool needs_all_rows = arguments.explain || arguments.ranging;
  const bool leaves_ranks_idle =
      team.size() > 1 && (needs_all_rows || is_best_solved_alone(problem.matrix, options));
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
    warn(needs_all_rows ? "--explain and --ranging need all rows, so the first rank solves alone"
         : family_for(options) != nullptr
             ? "a learned start needs all rows, so the first rank solves alone"
             : "the problem is sparse, so the first rank solves it alone: splitting "
               "would be slower");
    idle.listen(options);
  }

  Solver solver = make_team_solver(take_share(problem, workers), std::move(options), workers);
  apply(std::move(start), workers, solver);
  Result result = solver.solve();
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

}  // namespace smm::cli
