#include <utility>
#include <vector>

#include "cli/commands.hpp"
#include "cli/solve_input.hpp"
#include "cli/solve_monitor.hpp"
#include "cli/solve_report.hpp"

namespace smm::cli {

ExitStatus run_solve(const SolveArguments& arguments) {
  Options options = solver_options(arguments);
  Problem problem = read_problem_file(arguments.file, arguments.relax);
  std::vector<double> start;
  if (!arguments.start.empty()) start = read_start(arguments.start, problem);

  SolveMonitor monitor(arguments, problem);
  options.on_step = monitor.callback();
  Solver solver(std::move(problem), std::move(options));
  if (!start.empty()) solver.start_from(start);
  const Result& result = solver.solve();
  monitor.finish();

  return report(solver.problem(), result, arguments.json);
}

}  // namespace smm::cli
