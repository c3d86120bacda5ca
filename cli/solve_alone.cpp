#include "cli/solve_alone.hpp"

#include <thread>
#include <utility>

#include "cli/interrupt.hpp"

namespace smm::cli {
namespace {

using namespace std::chrono_literals;

// The others sleep through most of each interval, since a rank that waits in MPI keeps a core busy.
constexpr auto kInterval = 50ms;
constexpr auto kSleep = 45ms;

struct News {
  bool is_interrupted;
  bool is_done;
};

News exchange(const Communicator& world, bool is_done) {
  double flags[] = {interrupted() ? 1.0 : 0.0, is_done ? 1.0 : 0.0};
  world.max(flags);
  return {flags[0] > 0.0, flags[1] > 0.0};
}

}  // namespace

void WaitingRanks::listen(Options& options) {
  catch_interrupt();
  options.on_poll = [this, own = std::move(options.on_poll)](const Steps& steps) {
    if (own && !own(steps)) return false;
    if (std::chrono::steady_clock::now() - last_exchange_ < kInterval) return true;
    const bool goes_on = !exchange(world_, false).is_interrupted;
    last_exchange_ = std::chrono::steady_clock::now();
    return goes_on;
  };
}

void WaitingRanks::dismiss() const { exchange(world_, true); }

void wait_for_leader(const Communicator& world) {
  catch_interrupt();
  while (!exchange(world, false).is_done) std::this_thread::sleep_for(kSleep);
}

}  // namespace smm::cli
