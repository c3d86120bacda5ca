#include "cli/cluster/ranked_program.hpp"

#include <fmt/core.h>
#include <omp.h>

#include <cstdio>
#include <optional>

#include "cli/cluster/launch.hpp"
#include "cli/cluster/session.hpp"
#include "cli/interrupt.hpp"
#include "cli/same_inputs.hpp"
#include "core/support/stop.hpp"

namespace smm::cli {
namespace {

void check_session(const Session& session) {
  const Launch launch = detect_launch();
  const int size = session.world().size();
  if (launch.role == Launch::Role::rank && launch.size > 0 && launch.size != size &&
      launch.rank == 0) {
    warn(fmt::format(
        "the launcher started {} processes, but MPI joins {}, so the work is repeated and not "
        "shared; use the mpirun of the MPI that smm was built with, or set {}=off",
        launch.size, size, kMpiSwitch));
  }
  if (!session.allows_threads()) {
    warn("this MPI library allows no threads, so each rank uses one; start more ranks instead");
    omp_set_max_active_levels(0);
  }
}

}  // namespace

int run_ranked_program(
    int argc, char** argv,
    const std::function<ExitStatus(const Arguments&, const Communicator&)>& run) {
  // It outlives run_program, so that an error is printed before it ends the job.
  std::optional<Session> session;
  bool was_stopped = false;
  const int status = run_program(argc, argv, [&](const Arguments& arguments) {
    const Communicator& world = session.emplace(static_cast<int>(ExitStatus::bad_call)).world();
    if (!world.is_leader()) mute_warnings();
    check_session(*session);
    return session->guard([&] {
      require_same_arguments(world, arguments);
      try {
        return run(arguments, world);
      } catch (const Stopped&) {
        if (world.is_leader())
          std::fputs("smm: stopped; to go on, give the same command again\n", stderr);
        was_stopped = true;
        return ExitStatus::no_verdict;
      }
    });
  });
  session.reset();
  if (was_stopped) pass_on_interrupt();
  return status;
}

}  // namespace smm::cli
