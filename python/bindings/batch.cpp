#include "batch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <utility>

#include "smm/error.hpp"
#include "unlocked.hpp"

namespace smm::python {

// Plain threads, so that this one stays free to watch for signals.
std::vector<Result> solve_batch(std::span<const Problem* const> problems, Options options) {
  const auto threads = std::min<std::size_t>(std::exchange(options.threads, 1), problems.size());
  std::vector<Result> results(problems.size());
  std::atomic<std::size_t> next = 0;
  std::atomic<bool> stop = false;
  options.on_poll = [&stop](const Steps&) { return !stop.load(std::memory_order_relaxed); };

  const auto work = [&] {
    for (std::size_t i = next++; i < problems.size() && !stop; i = next++) {
      try {
        results[i] = Solver(*problems[i], options).solve();
      } catch (const Error& error) {
        stop = true;
        throw Error(fmt::format("problems[{}]: {}", i, error.what()));
      }
    }
  };

  Unlocked unlocked;
  unlocked.run([&] {
    std::vector<std::future<void>> workers(threads);
    for (std::future<void>& worker : workers) worker = std::async(std::launch::async, work);
    for (std::future<void>& worker : workers) {
      while (worker.wait_for(kSignalInterval) == std::future_status::timeout) {
        if (!unlocked.check_signals()) stop = true;
      }
      worker.get();
    }
  });
  return results;
}

}  // namespace smm::python
