// A block of CUDA threads, as job.hpp describes it.
#pragma once

#ifdef __CUDACC__

#include "infer/batch/gpu/job.hpp"

namespace smm::gpu {

class CudaBlock {
 public:
  SMM_KERNEL CudaBlock(std::byte* own_memory, std::byte* own_shared)
      : memory(own_memory), shared(own_shared) {}

  SMM_KERNEL bool is_first() const { return threadIdx.x == 0; }
  SMM_KERNEL void sync() const { __syncthreads(); }
  SMM_KERNEL int additions(int count) const { return count / blockDim.x + 1 + 2 * kHalvings; }

  template <typename Visit>
  SMM_KERNEL void each(int count, const Visit& visit) const {
#pragma unroll 1
    for (int i = threadIdx.x; i < count; i += blockDim.x) visit(i);
  }

  template <typename Find, typename Use>
  SMM_KERNEL void vote(int count, const Find& find, const Use& use) const {
#pragma unroll 1
    for (int i = threadIdx.x; (i & -kWarp) < count; i += blockDim.x) {
      const double value = i < count ? find(i) : 0.0;
      __syncwarp();
      const std::uint32_t bits = __ballot_sync(kAllLanes, value != 0.0);
      if (i < count) use(i, value, bits);
    }
  }

  SMM_KERNEL double sum(double own) {
    return reduce(own, 0.0, [](double value) {
      for (int k = 0; k < kHalvings; ++k) value += __shfl_xor_sync(kAllLanes, value, 1 << k);
      return value;
    });
  }
  SMM_KERNEL double max(double own) {
    return reduce(own, -kInfinity, [](double value) {
      for (int k = 0; k < kHalvings; ++k)
        value = fmax(value, __shfl_xor_sync(kAllLanes, value, 1 << k));
      return value;
    });
  }
  // Floats that are not negative have the order of their bits, and -1 is the largest unsigned.
  SMM_KERNEL int best(Best own) {
    return reduce(own, Best{},
                  [](Best value) {
                    const unsigned bits = __float_as_uint(value.score);
                    const unsigned highest = __reduce_max_sync(kAllLanes, bits);
                    const unsigned index = bits == highest ? value.index : ~0U;
                    return Best{__uint_as_float(highest),
                                static_cast<int>(__reduce_min_sync(kAllLanes, index))};
                  })
        .index;
  }

  /// The number of the next scenario.
  SMM_KERNEL int draw(Control& control) {
    return from_first(is_first() ? atomicAdd(&control.next_scenario, 1) : 0);
  }
  SMM_KERNEL bool is_stopped(const volatile Control& control) {
    return from_first(is_first() ? control.is_stopped : 0) != 0;
  }

  std::byte* const memory;
  std::byte* const shared;

 private:
  static constexpr unsigned kAllLanes = ~0U;
  static constexpr int kHalvings = 5;

  // Two rooms take turns, so one barrier serves: a room is written again only after the next.
  template <typename T, typename OverWarp>
  SMM_KERNEL T reduce(T own, T neutral, const OverWarp& over_warp) {
    const T of_warp = over_warp(own);
    const unsigned lane = threadIdx.x % kWarp;
    double* const room = next_room();
    if (lane == 0) room[threadIdx.x / kWarp] = std::bit_cast<double>(of_warp);
    sync();
    return over_warp(lane < blockDim.x / kWarp ? std::bit_cast<T>(room[lane]) : neutral);
  }
  SMM_KERNEL int from_first(int own) {
    double* const room = next_room();
    if (is_first()) *room = own;
    sync();
    return static_cast<int>(*room);
  }
  SMM_KERNEL double* next_room() {
    __shared__ double rooms[2][kMostThreads / kWarp];
    return rooms[turn_ ^= 1];
  }

  int turn_ = 0;
};

}  // namespace smm::gpu

#endif
