#include "batch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <utility>
#include <vector>

#include "arrays.hpp"
#include "smm/error.hpp"
#include "unlocked.hpp"

namespace smm::python {
namespace {

// Taking the GIL can mean a wait, so results are converted only once they number this many, and
// this share of the problems that are left.
constexpr std::size_t kFewestConverted = 64;
constexpr std::size_t kLeftPerConverted = 8;

// Invariant: results_[i] belongs to the thread that has drawn i until is_done_[i], and then to the
// one that converts.
class Problems {
 public:
  explicit Problems(std::span<const Problem* const> problems)
      : problems_(problems), results_(problems.size()), is_done_(problems.size()) {}

  // False if there is none, or the batch has been stopped.
  bool solve_next(const Options& options) {
    const std::size_t i = next_++;
    if (i >= problems_.size() || !goes_on()) return false;
    try {
      Solver solver(*problems_[i], options);
      results_[i].result = solver.solve();
      results_[i].activities = solver.activities();
    } catch (const Error& error) {
      stop();
      throw Error(fmt::format("problems[{}]: {}", i, error.what()));
    } catch (...) {
      stop();
      throw;
    }
    is_done_[i].store(true, std::memory_order_release);
    return true;
  }

  bool has_many_to_convert() const {
    const std::size_t drawn = std::min<std::size_t>(next_, problems_.size());
    const std::size_t many =
        std::max(kFewestConverted, (problems_.size() - drawn) / kLeftPerConverted);
    return drawn - converted_ >= many && is_done_[converted_];
  }

  // Needs the GIL.
  void convert_into(py::list& list) {
    for (; converted_ < results_.size() && is_done_[converted_]; ++converted_) {
      const Answer answer = std::exchange(results_[converted_], {});
      list.append(to_python(answer.result, answer.activities));
    }
  }

  void stop() { is_stopped_ = true; }
  bool goes_on() const { return !is_stopped_.load(std::memory_order_relaxed); }

 private:
  struct Answer {
    Result result;
    std::vector<double> activities;
  };

  std::span<const Problem* const> problems_;
  std::vector<Answer> results_;
  std::vector<std::atomic<bool>> is_done_;
  std::size_t converted_ = 0;
  alignas(64) std::atomic<bool> is_stopped_ = false;  // Read at every step: not beside next_.
  alignas(64) std::atomic<std::size_t> next_ = 0;
};

}  // namespace

// The calling thread is one of the workers. It alone watches for signals, and makes Python's
// objects while the others go on.
py::list solve_batch(std::span<const Problem* const> problems, Options options) {
  const auto threads = std::min<std::size_t>(std::exchange(options.threads, 1), problems.size());
  Problems batch(problems);
  Unlocked unlocked;
  py::list results;
  const auto stop_unless = [&](bool goes_on) {
    if (!goes_on) batch.stop();
    return batch.goes_on();
  };
  Options own_options = options;
  own_options.on_poll = [&](const Steps&) { return stop_unless(unlocked.poll()); };
  options.on_poll = [&](const Steps&) { return batch.goes_on(); };

  unlocked.run([&] {
    std::vector<std::future<void>> others;
    for (std::size_t k = 1; k < threads; ++k) {
      others.push_back(std::async(std::launch::async, [&] {
        while (batch.solve_next(options)) continue;
      }));
    }
    while (batch.solve_next(own_options) && stop_unless(unlocked.poll())) {
      if (!batch.has_many_to_convert()) continue;
      stop_unless(unlocked.call([&] {
        batch.convert_into(results);
        return true;
      }));
    }
    for (std::future<void>& other : others) {
      while (other.wait_for(kSignalInterval) == std::future_status::timeout)
        stop_unless(unlocked.check_signals());
      other.get();
    }
  });
  batch.convert_into(results);
  return results;
}

}  // namespace smm::python
