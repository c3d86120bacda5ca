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
#include "cli/split_solve.hpp"
#include "infer/batch/learned_core.hpp"
#include "infer/plan.hpp"
#include "smm/error.hpp"

namespace smm::cli {
namespace {

// Of `whole`, only the names are left, for the report.
Problem take_numbers(Problem& whole) {
  Problem names;
  names.name = std::move(whole.name);
  names.row_names = std::move(whole.row_names);
  names.column_names = std::move(whole.column_names);
  return std::exchange(whole, std::move(names));
}

void require_same_start(const Communicator& world, const StartRequest& start) {
  const Basis& basis = start.basis.value_or(Basis{});
  require_same(world, "problems, models or starts", start.word, start.point, basis.columns,
               basis.rows);
}

// The point comes first: beside a basis, it is still a feasible point for a solve that is cut
// short.
void apply(const StartRequest& start, Solver& solver) {
  if (start.word) solver.set_start(*start.word);
  if (!start.point.empty()) solver.start_from(start.point);
  if (start.basis) solver.start_from_basis(*start.basis);
}

// Why the first rank must solve alone. Empty if the ranks can share the rows.
std::string_view reason_not_to_split(const SolveArguments& arguments, const Problem& problem,
                                     const Options& options) {
  const Layout layout = make_layout(problem.matrix, options);
  if (layout.is_sparse || !is_worth_splitting(problem.matrix.rows(), problem.matrix.columns()))
    return "the problem is not dense and very tall, so the first rank solves it alone, which is "
           "quicker";
  if (arguments.explain || arguments.ranging)
    return "--explain and --ranging need all rows, so the first rank solves alone";
  if (!arguments.start.empty() || !arguments.trace.empty() || !arguments.plot.empty())
    return "--start, --trace and --plot need all rows, so the first rank solves alone";
  if (family_for(options) != nullptr)
    return "a learned start needs all rows, so the first rank solves alone";
  if (!layout.has_simplex || options.walk == Walk::primal)
    return "a walk within the polytope needs all rows, so the first rank solves alone";
  return {};
}

ExitStatus finish(const SolveArguments& arguments, const Problem& names, const Result& result,
                  const Analysis& analysis, std::optional<SolveMonitor>& monitor) {
  if (monitor) {
    monitor->finish(names, result);
    report(names, result, analysis, arguments.json);
    monitor->throw_any_failure();
  }
  return is_verdict(result.status) ? ExitStatus::done : ExitStatus::no_verdict;
}

}  // namespace

ExitStatus run_solve(const SolveArguments& arguments, const Communicator& world) {
  if (world.size() > 1 && arguments.file == "-") {
    throw Error("only one rank can read standard input; name a file that all ranks can read");
  }
  if (!arguments.out.empty() || !arguments.keep.empty() || arguments.device != Device::cpu)
    throw Error(
        "--out, --keep and --device are for a file of scenarios; for one problem, use --json");
  Options options = solver_options(arguments);
  Problem problem = read_problem_file(arguments.file, arguments.relax);
  StartRequest start;
  if (!arguments.start.empty()) start = read_start(arguments.start, problem);
  require_same(world, "problems, models or starts", problem, options.model);
  require_same_start(world, start);
  std::optional<SolveMonitor> monitor;
  if (world.is_leader()) monitor.emplace(arguments, problem).watch(options);

  WaitingRanks idle(world);
  if (world.size() > 1) {
    std::string_view why_alone = reason_not_to_split(arguments, problem, options);
    if (why_alone.empty()) {
      catch_interrupt();
      if (!options.on_poll) options.on_poll = [](const Steps&) { return !interrupted(); };
      const Result result = solve_split(own_rows(problem, world), options, world);
      if (result.status != Status::inaccurate)
        return finish(arguments, problem, result, analyse(problem, result, arguments), monitor);
      options.time_limit = std::max(options.time_limit - result.seconds, 0.0);
      if (options.step_limit) *options.step_limit -= result.steps.total;
      why_alone = "the proof needs all rows, so the first rank solves again, alone";
    }
    if (!world.is_leader()) {
      problem = {};
      wait_for_leader(world);
      return ExitStatus::done;
    }
    warn(why_alone);
    idle.listen(options);
  }

  Solver solver(take_numbers(problem), std::move(options));
  apply(start, solver);
  if (monitor) monitor->follow(solver);
  const Result result = solver.solve();
  const Analysis analysis = analyse(solver, result, arguments);
  if (world.size() > 1) idle.dismiss();
  return finish(arguments, problem, result, analysis, monitor);
}

}  // namespace smm::cli
