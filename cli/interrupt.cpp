#include "cli/interrupt.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdint>
#include <cstring>
#include <ctime>

namespace smm::cli {
namespace {

// Tools such as timeout send one request twice: to the process, and to its group.
constexpr std::int64_t kEchoMilliseconds = 1000;

std::atomic<int> first_signal{0};
std::atomic<std::int64_t> first_time{0};
std::atomic<bool> ignores_keyboard{false};
std::atomic<const char*> farewell{nullptr};

void end_by(int signal) {
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

void on_interrupt(int signal, siginfo_t* origin, void* /*context*/) {
  if (signal == SIGINT && ignores_keyboard && origin->si_code == SI_KERNEL) return;
  // The reader of our messages may be gone already, and the work must still be saved.
  std::signal(SIGPIPE, SIG_IGN);
  if (const char* words = farewell) {
    [[maybe_unused]] const ssize_t ignored = write(STDERR_FILENO, words, std::strlen(words));
    return end_by(signal);
  }
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const std::int64_t milliseconds = std::int64_t{now.tv_sec} * 1000 + now.tv_nsec / 1'000'000;
  if (first_signal == 0) {
    first_time = milliseconds;
    first_signal = signal;
  } else if (milliseconds - first_time >= kEchoMilliseconds) {
    end_by(signal);
  }
}

bool is_ignored(int signal) {
  struct sigaction present {};
  sigaction(signal, nullptr, &present);
  return present.sa_handler == SIG_IGN;
}

}  // namespace

void catch_interrupt() {
  struct sigaction action {};
  action.sa_sigaction = on_interrupt;
  action.sa_flags = SA_RESTART | SA_SIGINFO;
  if (is_ignored(SIGINT)) ignores_keyboard = true;
  if (!is_ignored(SIGHUP)) sigaction(SIGHUP, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  sigaction(SIGINT, &action, nullptr);
}

void end_at_interrupt(const char* last_words) {
  farewell = last_words;
  catch_interrupt();
}

bool interrupted() { return first_signal.load(std::memory_order_relaxed) != 0; }

void pass_on_interrupt() {
  if (interrupted()) end_by(first_signal);
}

}  // namespace smm::cli
