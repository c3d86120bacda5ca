#pragma once

#include <cstring>
#include <map>
#include <mutex>

#include "infer/batch/gpu/gpu.hpp"
#include "infer/batch/gpu/kernel.hpp"
#include "infer/batch/host_block.hpp"
#include "smm/error.hpp"

namespace smm::test {

/// Runs the GPU's kernel on the CPU. A job runs only once it is asked whether it has ended.
class HostGpu final : public gpu::Gpu {
 public:
  int warps = 1;
  std::size_t bytes = std::size_t{1} << 33U;
  std::size_t shared_bytes = 200'000;
  std::size_t taken_unseen = 0;  ///< As by another process, after each look at what is free.
  int launches = 0;

  std::size_t free_bytes() override {
    std::erase_if(allocations_, [](const auto& each) { return each.second.memory.expired(); });
    std::size_t used = 0;
    for (const auto& [address, each] : allocations_) used += each.bytes;
    return bytes - used;
  }
  gpu::Memory allocate(std::size_t wanted) override {
    if (wanted + taken_unseen > free_bytes()) throw gpu::OutOfMemory("the GPU is out of memory");
    gpu::Memory memory = allocate_pinned(wanted);
    allocations_[memory.get()] = {memory, wanted};
    return memory;
  }
  gpu::Memory allocate_pinned(std::size_t wanted) override {
    gpu::Memory memory(new std::byte[wanted], std::default_delete<std::byte[]>());
    std::memset(memory.get(), 0xFF, wanted);
    return memory;
  }
  void copy(void* to, const void* from, std::size_t count) override {
    if (count > 0) std::memcpy(to, from, count);
  }
  void fill_with_nan(std::span<double> values) override { std::ranges::fill(values, NAN); }

  bool holds(const void* address) override {
    return std::ranges::any_of(allocations_, [&](const auto& each) {
      return each.first <= address && address < each.first + each.second.bytes;
    });
  }
  std::size_t find_bad_row(const gpu::Numbers& numbers, std::size_t rows, double limit) override {
    for (std::size_t row = 0; row < rows; ++row) {
      for (int k = 0; k < numbers.columns; ++k) {
        if (!(std::abs(numbers.at(row, k)) <= limit)) return row;
      }
    }
    return rows;
  }
  void read_row(const gpu::Numbers& numbers, double* to) override {
    for (int k = 0; k < numbers.columns; ++k) to[k] = numbers.at(0, k);
  }

  int most_blocks(const gpu::Job& job) override {
    return job.shared_bytes <= shared_bytes ? 16 : 0;
  }
  std::function<bool()> launch(const gpu::Job& job) override {
    ++launches;
    return [this, job, questions = 0]() mutable {
      if (++questions == kQuestionsBeforeEnd) {
        HostBlock::run(warps, job.memory + (job.blocks - 1) * job.block_bytes, job.shared_bytes,
                       [&](HostBlock& block) { gpu::solve_scenarios(block, job); });
      }
      return questions >= kQuestionsBeforeEnd;
    };
  }

 private:
  static constexpr int kQuestionsBeforeEnd = 4;
  struct Allocation {
    std::weak_ptr<std::byte> memory;
    std::size_t bytes;
  };

  std::map<const std::byte*, Allocation> allocations_;
};

}  // namespace smm::test
