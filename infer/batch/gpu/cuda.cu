// The Gpu through CUDA's runtime.
#include <cuda_runtime.h>

#include <bit>
#include <limits>
#include <string>

#include "infer/batch/gpu/cuda_block.hpp"
#include "infer/batch/gpu/gpu.hpp"
#include "infer/batch/gpu/kernel.hpp"
#include "smm/error.hpp"

namespace smm::gpu {
namespace {

constexpr int kLeastMajorVersion = 8;
constexpr int kPlainThreads = 256;

__global__ void __launch_bounds__(kMostThreads) solve_kernel(const __grid_constant__ Job job) {
  extern __shared__ __align__(16) std::byte shared[];
  CudaBlock block(job.memory + blockIdx.x * job.block_bytes, shared);
  solve_scenarios(block, job);
}

// A warp for each row.
__global__ void find_bad_row_kernel(Numbers numbers, std::size_t rows, double limit,
                                    unsigned long long* first) {
  const std::size_t row = (std::size_t{blockIdx.x} * blockDim.x + threadIdx.x) / kWarp;
  bool is_good = true;
  for (int k = threadIdx.x % kWarp; row < rows && k < numbers.columns; k += kWarp)
    is_good &= std::abs(numbers.at(row, k)) <= limit;
  if (!is_good) atomicMin(first, row);
}

__global__ void read_row_kernel(Numbers numbers, double* to) {
  const int k = blockIdx.x * blockDim.x + threadIdx.x;
  if (k < numbers.columns) to[k] = numbers.at(0, k);
}

__global__ void fill_kernel(double* values, std::size_t count, double value) {
  const std::size_t k = std::size_t{blockIdx.x} * blockDim.x + threadIdx.x;
  if (k < count) values[k] = value;
}

unsigned blocks_for(std::size_t threads) { return threads / kPlainThreads + 1; }

void require(cudaError_t code) {
  if (code == cudaSuccess) return;
  cudaGetLastError();  // Or the next launch would be blamed.
  if (code == cudaErrorMemoryAllocation) throw OutOfMemory("the GPU is out of memory");
  throw Error(std::string("the GPU has failed: ") + cudaGetErrorString(code));
}

// Makes the first GPU the thread's own for a while. The program may be using another.
class OnFirstGpu {
 public:
  OnFirstGpu() {
    if (cudaGetDevice(&before_) == cudaSuccess) cudaSetDevice(0);
  }
  OnFirstGpu(const OnFirstGpu&) = delete;
  ~OnFirstGpu() {
    if (before_ != 0) cudaSetDevice(before_);
  }

 private:
  int before_ = 0;
};

int attribute(cudaDeviceAttr which) {
  int value = 0;
  require(cudaDeviceGetAttribute(&value, which, 0));
  return value;
}

// Jobs have a stream of their own. All else goes on that of its thread, and so overlaps with them.
class CudaGpu final : public Gpu {
 public:
  CudaGpu() {
    const OnFirstGpu scope;
    cudaFuncAttributes kernel{};
    require(cudaFuncGetAttributes(&kernel, solve_kernel));
    most_shared_bytes_ =
        attribute(cudaDevAttrMaxSharedMemoryPerBlockOptin) - kernel.sharedSizeBytes;
    require(cudaFuncSetAttribute(solve_kernel, cudaFuncAttributeMaxDynamicSharedMemorySize,
                                 static_cast<int>(most_shared_bytes_)));
    require(cudaStreamCreateWithFlags(&jobs_, cudaStreamNonBlocking));
  }
  CudaGpu(const CudaGpu&) = delete;
  ~CudaGpu() override { cudaStreamDestroy(jobs_); }

  std::size_t free_bytes() override {
    const OnFirstGpu scope;
    std::size_t free = 0;
    std::size_t total = 0;
    require(cudaMemGetInfo(&free, &total));
    return free;
  }

  Memory allocate(std::size_t bytes) override {
    const OnFirstGpu scope;
    void* memory = nullptr;
    require(cudaMalloc(&memory, bytes));
    return {static_cast<std::byte*>(memory), [](std::byte* own) {
              const OnFirstGpu own_scope;
              cudaFree(own);
            }};
  }

  Memory allocate_pinned(std::size_t bytes) override {
    const OnFirstGpu scope;
    void* memory = nullptr;
    require(cudaMallocHost(&memory, bytes));
    return {static_cast<std::byte*>(memory), [](std::byte* own) {
              const OnFirstGpu own_scope;
              cudaFreeHost(own);
            }};
  }

  void copy(void* to, const void* from, std::size_t bytes) override {
    if (bytes == 0) return;
    const OnFirstGpu scope;
    finish(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDefault, cudaStreamPerThread));
  }

  void fill_with_nan(std::span<double> values) override {
    const OnFirstGpu scope;
    fill_kernel<<<blocks_for(values.size()), kPlainThreads, 0, cudaStreamPerThread>>>(
        values.data(), values.size(), std::numeric_limits<double>::quiet_NaN());
    finish(cudaGetLastError());
  }

  bool holds(const void* address) override {
    const OnFirstGpu scope;
    cudaPointerAttributes found{};
    require(cudaPointerGetAttributes(&found, address));
    return found.type == cudaMemoryTypeManaged ||
           (found.type == cudaMemoryTypeDevice && found.device == 0);
  }

  // A thread's stream waits for the default one by itself.
  std::size_t find_bad_row(const Numbers& numbers, std::size_t rows, double limit) override {
    const OnFirstGpu scope;
    unsigned long long first = rows;
    copy(first_bad_.get(), &first, sizeof first);
    find_bad_row_kernel<<<blocks_for(rows * kWarp), kPlainThreads, 0, cudaStreamPerThread>>>(
        numbers, rows, limit, reinterpret_cast<unsigned long long*>(first_bad_.get()));
    require(cudaGetLastError());
    copy(&first, first_bad_.get(), sizeof first);
    return first;
  }

  void read_row(const Numbers& numbers, double* to_pinned) override {
    const OnFirstGpu scope;
    read_row_kernel<<<blocks_for(numbers.columns), kPlainThreads, 0, cudaStreamPerThread>>>(
        numbers, to_pinned);
    finish(cudaGetLastError());
  }

  int most_blocks(const Job& job) override {
    const OnFirstGpu scope;
    if (job.shared_bytes > most_shared_bytes_) return 0;
    int blocks = 0;
    require(cudaOccupancyMaxActiveBlocksPerMultiprocessor(&blocks, solve_kernel, job.threads,
                                                          job.shared_bytes));
    return blocks * attribute(cudaDevAttrMultiProcessorCount);
  }

  std::function<bool()> launch(const Job& job) override {
    const OnFirstGpu scope;
    cudaEvent_t event = nullptr;
    require(cudaEventCreateWithFlags(&event, cudaEventDisableTiming));
    const std::shared_ptr<CUevent_st> end(event, cudaEventDestroy);
    solve_kernel<<<job.blocks, job.threads, job.shared_bytes, jobs_>>>(job);
    require(cudaGetLastError());
    require(cudaEventRecord(event, jobs_));
    return [end] {
      const cudaError_t state = cudaEventQuery(end.get());
      if (state != cudaErrorNotReady) require(state);
      return state == cudaSuccess;
    };
  }

 private:
  static void finish(cudaError_t code) {
    require(code);
    require(cudaStreamSynchronize(cudaStreamPerThread));
  }

  cudaStream_t jobs_ = nullptr;
  std::size_t most_shared_bytes_ = 0;
  Memory first_bad_ = allocate(sizeof(unsigned long long));
};

}  // namespace

std::shared_ptr<Gpu> open_cuda() {
  int count = 0;
  if (const cudaError_t code = cudaGetDeviceCount(&count); code != cudaSuccess) {
    throw Error(std::string("the device \"cuda\" needs an NVIDIA GPU and its driver, and none can "
                            "be used here: ") +
                cudaGetErrorString(code));
  }
  if (const int major = attribute(cudaDevAttrComputeCapabilityMajor); major < kLeastMajorVersion) {
    throw Error("the device \"cuda\" needs a GPU of compute capability 8.0 or more, and this has " +
                std::to_string(major) + "." +
                std::to_string(attribute(cudaDevAttrComputeCapabilityMinor)));
  }
  return std::make_shared<CudaGpu>();
}

}  // namespace smm::gpu
