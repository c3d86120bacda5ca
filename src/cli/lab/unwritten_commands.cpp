// Lets smm-lab link while some of its commands are not written. A real definition wins over a weak
// one; delete this file with the last of them.
#include "cli/commands.hpp"
#include "smm/error.hpp"

namespace smm::cli {
namespace {

[[noreturn]] void refuse() { throw Error("this command is not written yet"); }

}  // namespace

[[gnu::weak]] void run_tune(const TuneArguments&, const Team&) { refuse(); }
[[gnu::weak]] void run_evaluate(const EvaluateArguments&, const Team&) { refuse(); }
[[gnu::weak]] ExitStatus run_split_solve(const SolveArguments&, const Team&) { refuse(); }

}  // namespace smm::cli
