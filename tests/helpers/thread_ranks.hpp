#pragma once

#include <algorithm>
#include <condition_variable>
#include <functional>
#include <future>
#include <mutex>
#include <stdexcept>
#include <vector>

#include "ranks/communicator.hpp"

namespace smm::test {

/// Ranks that are threads. Where they do not make the same calls, which would hang an
/// MPI job or garble its data, they throw.
class ThreadRanks final : public Communicator {
 public:
  struct Meeting {
    std::mutex mutex;
    std::condition_variable changed;
    int arrived = 0;
    long round = 0;
    bool someone_left = false;
    bool summing = false;
    std::vector<double> gathered;
    std::vector<double> result;
  };

  ThreadRanks(int rank, int size, Meeting& meeting) : Communicator(rank, size), meeting_(meeting) {}
  ThreadRanks(const ThreadRanks&) = delete;
  ThreadRanks& operator=(const ThreadRanks&) = delete;

  ~ThreadRanks() override {
    const std::scoped_lock lock(meeting_.mutex);
    meeting_.someone_left = true;
    meeting_.changed.notify_all();
  }

 private:
  void reduce(std::span<double> values, Reduction reduction) const override {
    Meeting& m = meeting_;
    std::unique_lock lock(m.mutex);
    const auto wait_until = [&](const auto& condition) {
      m.changed.wait(lock, [&] { return condition() || m.someone_left; });
      if (!condition()) throw std::logic_error("a member has left while another still calls");
    };
    // In the order of the ranks, so that rounding is the same in every run.
    wait_until([&] { return m.arrived == rank(); });
    add(values, reduction == Reduction::sum);
    const long round = m.round;
    if (++m.arrived == size()) {
      m.result = m.gathered;
      m.arrived = 0;
      ++m.round;
    }
    m.changed.notify_all();
    wait_until([&] { return m.round > round; });
    std::ranges::copy(m.result, values.begin());
  }

  void add(std::span<const double> values, bool summing) const {
    std::vector<double>& gathered = meeting_.gathered;
    if (is_leader()) {
      gathered.assign(values.begin(), values.end());
      meeting_.summing = summing;
      return;
    }
    if (values.size() != gathered.size() || summing != meeting_.summing)
      throw std::logic_error("the members make different calls");
    for (std::size_t k = 0; k < values.size(); ++k)
      gathered[k] = summing ? gathered[k] + values[k] : std::max(gathered[k], values[k]);
  }

  Meeting& meeting_;
};

/// Calls `work` once for each member, and throws on what one of them throws.
inline void run_on_ranks(int size, const std::function<void(const Communicator&)>& work) {
  ThreadRanks::Meeting meeting;
  std::vector<std::future<void>> members(size);
  for (int rank = 0; rank < size; ++rank) {
    members[rank] =
        std::async(std::launch::async, [&, rank] { work(ThreadRanks(rank, size, meeting)); });
  }
  for (std::future<void>& member : members) member.get();
}

}  // namespace smm::test
