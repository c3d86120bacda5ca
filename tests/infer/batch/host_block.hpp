#pragma once

#include <algorithm>
#include <atomic>
#include <barrier>
#include <numeric>
#include <thread>
#include <vector>

#include "infer/batch/gpu/job.hpp"

namespace smm::test {

/// A block of the GPU's threads, as job.hpp describes it, with a thread of the CPU for each warp.
class HostBlock {
 public:
  /// Calls work(block) on each warp. Both memories hold NaN at first.
  template <typename Work>
  static void run(int warps, std::byte* memory, std::size_t shared_bytes, const Work& work) {
    Common common{std::barrier(warps), std::vector<double>(warps), std::vector<gpu::Best>(warps)};
    std::vector<std::byte> shared(shared_bytes, std::byte{0xFF});
    const auto as_warp = [&](int warp) {
      HostBlock block(memory, shared.data(), warp, warps, common);
      work(block);
    };
    std::vector<std::jthread> others;
    for (int warp = 1; warp < warps; ++warp) others.emplace_back(as_warp, warp);
    as_warp(0);
  }

  bool is_first() const { return warp_ == 0; }
  int additions(int count) const { return count + warps_; }
  void sync() const {
    if (warps_ > 1) common_.barrier.arrive_and_wait();
  }

  template <typename Visit>
  void each(int count, const Visit& visit) const {
    for (int first = warp_ * gpu::kWarp; first < count; first += warps_ * gpu::kWarp) {
      for (int i = first; i < std::min(first + gpu::kWarp, count); ++i) visit(i);
    }
  }

  template <typename Find, typename Use>
  void vote(int count, const Find& find, const Use& use) const {
    for (int first = warp_ * gpu::kWarp; first < count; first += warps_ * gpu::kWarp) {
      const int lanes = std::min(gpu::kWarp, count - first);
      double values[gpu::kWarp];
      std::uint32_t bits = 0;
      for (int lane = 0; lane < lanes; ++lane) {
        values[lane] = find(first + lane);
        bits |= values[lane] != 0.0 ? 1U << lane : 0U;
      }
      for (int lane = 0; lane < lanes; ++lane) use(first + lane, values[lane], bits);
    }
  }

  double sum(double own) const { return reduce(common_.numbers, own, std::plus()); }
  double max(double own) const {
    return reduce(common_.numbers, own, [](double a, double b) { return std::fmax(a, b); });
  }
  int best(gpu::Best own) const {
    const auto better = [](gpu::Best a, gpu::Best b) {
      return a.score > b.score || (a.score == b.score && a.index < b.index) ? a : b;
    };
    return reduce(common_.bests, own, better).index;
  }

  int draw(gpu::Control& control) const {
    return static_cast<int>(sum(is_first() ? control.next_scenario++ : 0));
  }
  bool is_stopped(const gpu::Control& control) const {
    return sum(is_first() ? control.is_stopped : 0) != 0.0;
  }

  std::byte* const memory;
  std::byte* const shared;

 private:
  struct Common {
    std::barrier<> barrier;
    std::vector<double> numbers;
    std::vector<gpu::Best> bests;
  };

  HostBlock(std::byte* own_memory, std::byte* own_shared, int warp, int warps, Common& common)
      : memory(own_memory), shared(own_shared), warp_(warp), warps_(warps), common_(common) {}

  template <typename T, typename Combine>
  T reduce(std::vector<T>& all, T own, const Combine& combine) const {
    all[warp_] = own;
    sync();
    const T result = std::accumulate(all.begin() + 1, all.end(), all.front(), combine);
    sync();
    return result;
  }

  int warp_;
  int warps_;
  Common& common_;
};

}  // namespace smm::test
