#include "batch.hpp"

#include <algorithm>
#include <atomic>
#include <utility>
#include <vector>

#include "arrays.hpp"
#include "infer/batch/solve_problems.hpp"
#include "unlocked.hpp"

namespace smm::python {
namespace {

// Taking the GIL can mean a wait, so results are converted only once they number this many, and
// this share of the problems that are left.
constexpr std::size_t kFewestConverted = 64;
constexpr std::size_t kLeftPerConverted = 8;

// Invariant: a result belongs to the thread that solves its problem until it is done, and then to
// the one that converts.
class Results {
 public:
  explicit Results(std::size_t count) : slots_(count) {}

  void put(std::size_t place, Result result, std::vector<double> activities) {
    slots_[place].result = std::move(result);
    slots_[place].activities = std::move(activities);
    slots_[place].is_done.store(true, std::memory_order_release);
  }

  bool has_many_to_convert() const {
    const std::size_t last =
        converted_ + std::max(kFewestConverted, (slots_.size() - converted_) / kLeftPerConverted);
    return last < slots_.size() && slots_[last].is_done && slots_[converted_].is_done;
  }

  // Needs the GIL.
  bool convert_into(py::list& list) {
    for (; converted_ < slots_.size() && slots_[converted_].is_done; ++converted_) {
      Slot& slot = slots_[converted_];
      list.append(to_python(std::exchange(slot.result, {}), std::exchange(slot.activities, {})));
    }
    return true;
  }

 private:
  struct Slot {
    Result result;
    std::vector<double> activities;
    std::atomic<bool> is_done;
  };

  std::vector<Slot> slots_;
  std::size_t converted_ = 0;
};

}  // namespace

// The calling thread is one of the workers. It alone watches for signals, and makes Python's
// objects while the others go on.
py::list solve_batch(std::span<const Problem* const> problems, Options options) {
  Results results(problems.size());
  Unlocked unlocked;
  py::list list;
  const auto convert = [&] { return results.convert_into(list); };
  TaskRunner runner(std::exchange(options.threads, 1), kInfinity, [&](std::size_t) {
    return unlocked.poll() && (!results.has_many_to_convert() || unlocked.call(convert));
  });
  unlocked.run(
      [&] { solve_problems(problems, options, runner, std::bind_front(&Results::put, &results)); });
  convert();
  return list;
}

}  // namespace smm::python
