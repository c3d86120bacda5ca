#include "cli/interrupt.hpp"

#include <atomic>
#include <csignal>
#include <cstdint>
#include <ctime>

namespace smm::cli {
namespace {

// Tools such as timeout send one request twice: to the process, and to its group.
constexpr std::int64_t kEchoMilliseconds = 1000;
constexpr std::int64_t kNever = -1;

std::atomic<std::int64_t> first_request{kNever};

void on_interrupt(int signal) {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const std::int64_t milliseconds = std::int64_t{now.tv_sec} * 1000 + now.tv_nsec / 1'000'000;
  if (first_request == kNever) {
    first_request = milliseconds;
  } else if (milliseconds - first_request >= kEchoMilliseconds) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
}

}  // namespace

void catch_interrupt() {
  struct sigaction action {};
  action.sa_handler = on_interrupt;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
}

bool interrupted() { return first_request.load(std::memory_order_relaxed) != kNever; }

}  // namespace smm::cli
