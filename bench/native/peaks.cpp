// What the machine can do at best with the solver's own width of vector, and the ratio test alone.
#include <algorithm>
#include <cstring>
#include <vector>

#include "core/surface/wall_kernels.hpp"
#include "generator/random_problems.hpp"
#include "native/timing.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "native/peaks.cpp"
#include <hwy/foreach_target.h>

#include "core/support/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {

// Enough independent chains for two units with a latency of up to six cycles.
constexpr int kChains = 12;

// Returns the number of floating-point operations.
double multiply_and_add(int repeats, double* sink) {
  Vector chains[kChains];
  for (int k = 0; k < kChains; ++k) chains[k] = broadcast(*sink + k);
  const Vector half = broadcast(0.5);
  for (int repeat = 0; repeat < repeats; ++repeat) {
#pragma GCC unroll 12
    for (Vector& chain : chains) chain = hn::MulAdd(chain, half, half);
  }
  for (const Vector& chain : chains) *sink += sum_of(chain);
  return 2.0 * kLanes * kChains * repeats;
}

// In several streams at once, which one core needs to reach its bandwidth.
double read_all(const double* values, std::size_t count) {
  constexpr int kStreams = 8;
  const std::size_t length = count / kStreams;
  Vector sums[kStreams];
  for (Vector& sum : sums) sum = zeros();
  for (std::size_t i = 0; i < length; i += kLanes) {
#pragma GCC unroll 8
    for (int k = 0; k < kStreams; ++k) sums[k] = hn::Add(sums[k], load(values + k * length + i));
  }
  for (int k = 1; k < kStreams; ++k) sums[0] = hn::Add(sums[0], sums[k]);
  return sum_of(sums[0]);
}

}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace smm::bench {
namespace {

template <typename Function>
Function* widest(Function* baseline, Function* avx2, Function* avx512) {
  const InstructionSet set = widest_instruction_set();
  if (set >= InstructionSet::avx512 && avx512 != nullptr) return avx512;
  return set >= InstructionSet::avx2 && avx2 != nullptr ? avx2 : baseline;
}

#define SMM_WIDEST(f)                                                                  \
  widest<decltype(HWY_STATIC_DISPATCH(f))>(HWY_STATIC_DISPATCH(f), HWY_CHOOSE_AVX2(f), \
                                           HWY_CHOOSE_AVX3(f))

// Keeps the compiler from dropping work whose result is not needed.
void keep(double value) { asm volatile("" : : "g"(value) : "memory"); }

// The least seconds a call, of several rounds: a peak is a best case.
template <typename Work>
double least_seconds(double bytes, const Work& work) {
  constexpr double kBytesPerRound = 2e8;
  constexpr int kRounds = 7;
  const int repeats = 1 + static_cast<int>(kBytesPerRound / bytes);
  double least = kInfinity;
  for (int round = 0; round < kRounds; ++round) {
    const Stopwatch watch;
    work(repeats);
    least = std::min(least, watch.seconds() / repeats);
  }
  return least;
}

}  // namespace

extern "C" {

/// Of all threads together, which share nothing.
double bench_peak_flops(int threads) {
  constexpr int kRepeats = 5'000'000;
  double flops = 0.0;
  const double seconds = least_seconds(kInfinity, [&](int /*once*/) {
    flops = 0.0;
#pragma omp parallel for num_threads(threads) reduction(+ : flops)
    for (int t = 0; t < threads; ++t) {
      double sink = 0.0;
      flops += SMM_WIDEST(multiply_and_add)(kRepeats, &sink);
      keep(sink);
    }
  });
  return flops / seconds;
}

/// To copy the matrix and the upper sides of its rows into memory that is already touched.
double bench_copy_seconds(const Problem* problem) {
  const std::span<const double> matrix = problem->matrix.values();
  const std::span<const double> sides = problem->row_upper;
  std::vector<double> copy(matrix.size() + sides.size(), 1.0);
  // A short round will do, and there are many problems to copy.
  constexpr double kShorter = 20.0;
  const auto bytes = static_cast<double>(matrix.size_bytes() + sides.size_bytes());
  return least_seconds(kShorter * bytes, [&](int repeats) {
    for (int repeat = 0; repeat < repeats; ++repeat) {
      std::memcpy(copy.data(), matrix.data(), matrix.size_bytes());
      std::memcpy(copy.data() + matrix.size(), sides.data(), sides.size_bytes());
      asm volatile("" : : "r"(copy.data()) : "memory");
    }
  });
}

/// Bytes a second when the threads read `bytes` between them, over and over.
double bench_bandwidth(double bytes, int threads) {
  constexpr std::size_t kGrain = 64;
  const std::size_t share =
      static_cast<std::size_t>(bytes) / sizeof(double) / threads / kGrain * kGrain;
  Arena arena;
  const std::span<const double> values = arena.filled(share * threads, 1.0);
  auto* const read = SMM_WIDEST(read_all);
  const double seconds = least_seconds(bytes, [&](int repeats) {
#pragma omp parallel for num_threads(threads)
    for (int t = 0; t < threads; ++t) {
      for (int repeat = 0; repeat < repeats; ++repeat) keep(read(&values[t * share], share));
    }
  });
  return static_cast<double>(values.size_bytes()) / seconds;
}

/// Seconds for the rates of all rows along one direction and the nearest of them. `rows` is a
/// multiple of kPadding.
double bench_ratio_test(int n, int rows) {
  constexpr int kBlock = 512;  // As in the walk: the rates of a block stay in the cache.
  Random random(1);
  const Problem problem = dense_problem(n, rows, random);
  const WallKernels& kernels = wall_kernels();
  Arena arena;
  const std::span<double> panels = arena.take<double>(problem.matrix.values().size());
  kernels.fill_panels(problem.matrix.values().data(), rows, n, panels.data());
  double* const direction = arena.filled(padded(n) + rows, 0.0).data();
  std::ranges::copy(problem.cost, direction);
  const WallArrays walls{arena.filled(rows, 0.0).data(), arena.filled(rows, -kInfinity).data(),
                         arena.filled(rows, 1.0).data(), 1e-9, 1e-9};
  return least_seconds(static_cast<double>(panels.size_bytes()), [&](int repeats) {
    for (int repeat = 0; repeat < repeats; ++repeat) {
      for (int begin = 0; begin < rows; begin += kBlock) {
        const int end = std::min(begin + kBlock, rows);
        kernels.multiply_panels(panels.data(), n, begin, end, &direction, 1, padded(n));
        keep(kernels.nearest_wall(walls, direction + padded(n), begin, end).nearness);
      }
    }
  });
}

}  // extern "C"
}  // namespace smm::bench
#endif
