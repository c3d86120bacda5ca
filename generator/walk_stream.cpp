#include "generator/walk_stream.hpp"

#include <fmt/core.h>
#include <omp.h>

#include <cassert>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <utility>
#include <vector>

#include "datasets/columns.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// How far the threads may run ahead of a slow walk or a slow disk, in problems a thread and in
// image values that wait. It bounds the memory.
constexpr std::size_t kProblemsAheadPerThread = 128;
constexpr std::size_t kMaxWaitingValues = 8 << 20;
// A source that is barren for this long will stay so, and would never fill a dataset.
constexpr int kMaxBarrenProblems = 1000;

// There is no thread for the consumer: whichever thread finishes the walk that is due serves it.
// Invariant, under the mutex: due_ <= next_ <= last_, and each problem from due_ to before next_
// has a slot of its own.
class Stream {
 public:
  Stream(const WalkSampler& sampler, const WalkConsumer& consumer, std::uint64_t first,
         std::uint64_t last, int threads)
      : sampler_(sampler),
        consumer_(consumer),
        next_(first),
        due_(first),
        last_(last),
        slots_(kProblemsAheadPerThread * threads) {}

  void work() {
    Samples spare;  // Empty, with the memory of the last walk that this thread has served.
    std::unique_lock lock(mutex_);
    while (true) {
      room_.wait(lock, [&] { return is_over() || has_room(); });
      if (is_over()) return;
      const std::uint64_t number = next_++;
      Slot& slot = slot_of(number);
      assert(due_ <= number && number < last_ && !slot.is_ready);
      lock.unlock();
      slot.samples = std::exchange(spare, {});
      fill(slot, number);
      lock.lock();
      slot.is_ready = true;
      waiting_values_ += slot.samples.images.size();
      if (number == due_) serve(lock, spare);
    }
  }

  void rethrow_failure() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  struct Slot {
    Samples samples;
    std::exception_ptr failure;
    bool is_ready = false;
  };

  Slot& slot_of(std::uint64_t number) { return slots_[number % slots_.size()]; }
  bool is_over() const { return is_stopped_ || next_ == last_; }
  bool has_room() const {
    return next_ - due_ < slots_.size() && waiting_values_ < kMaxWaitingValues;
  }

  void fill(Slot& slot, std::uint64_t number) const {
    try {
      sampler_(number, slot.samples);
    } catch (...) {
      slot.failure = std::current_exception();
    }
  }

  void serve(std::unique_lock<std::mutex>& lock, Samples& spare) {
    while (!is_stopped_ && slot_of(due_).is_ready) {
      Slot& slot = slot_of(due_);
      const std::size_t values = slot.samples.images.size();
      lock.unlock();
      const bool wants_more = consume(slot);
      spare = std::exchange(slot, {}).samples;
      clear(spare);
      lock.lock();
      is_stopped_ = !wants_more;
      waiting_values_ -= values;
      ++due_;
      room_.notify_all();
    }
  }

  bool consume(const Slot& slot) {
    try {
      if (slot.failure) std::rethrow_exception(slot.failure);
      barren_ = slot.samples.size() == 0 ? barren_ + 1 : 0;
      if (barren_ == kMaxBarrenProblems) {
        throw Error(fmt::format(
            "{} problems in a row gave no sample: they are infeasible, or their walks start at "
            "the optimum; check the config's [[problems]], and try start = \"vertex\"",
            kMaxBarrenProblems));
      }
      return consumer_(slot.samples);
    } catch (...) {
      failure_ = std::current_exception();
      return false;
    }
  }

  const WalkSampler& sampler_;
  const WalkConsumer& consumer_;

  std::mutex mutex_;
  std::condition_variable room_;
  std::uint64_t next_;  // The first problem that no thread has taken.
  std::uint64_t due_;   // The first that the consumer has not had.
  std::uint64_t last_;
  std::vector<Slot> slots_;
  std::size_t waiting_values_ = 0;
  bool is_stopped_ = false;

  // Only for the thread that serves.
  int barren_ = 0;
  std::exception_ptr failure_;
};

}  // namespace

void stream_walks(const WalkSampler& sampler, std::uint64_t first, std::uint64_t last, int threads,
                  const WalkConsumer& consumer) {
  if (threads == 0) threads = omp_get_max_threads();
  Stream stream(sampler, consumer, first, last, threads);
#pragma omp parallel num_threads(threads)
  stream.work();
  stream.rethrow_failure();
}

}  // namespace smm
