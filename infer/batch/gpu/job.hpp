// What the kernel is given. All pointers are into the GPU's memory.
//
// A block of threads solves one scenario at a time, and all its threads take the same branches. The
// kernel's code is a template over the block, so that tests can run it on the CPU. A block has:
//
//   each(n, f)        calls f(i) for i < n. The same i always goes to the same thread.
//   vote(n, f, g)     likewise calls g(i, f(i), bits), where the bits say which f(i) of that warp
//                     are not zero.
//   sync()            waits for all threads.
//   sum, max, best    wait likewise, and give each thread the result over all.
//   is_first()        is true in one thread.
//   draw, is_stopped  wait likewise, and read the Control for all.
//   additions(n)      bounds those that a term meets in a sum by `each` and `sum`.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/lp/allowance.hpp"
#include "core/lp/entries.hpp"

#ifdef __CUDACC__
#define SMM_KERNEL __device__ __forceinline__
#else
#define SMM_KERNEL inline
#endif

namespace smm::gpu {

inline constexpr int kWarp = 32;
inline constexpr int kMostThreads = 1024;
/// Of a block's own memory, so that 32 bits serve for its places.
inline constexpr std::size_t kMostBlockBytes = UINT32_MAX;

/// So many warps hold that many things.
constexpr int warps_for(int count) { return (count + kWarp - 1) / kWarp; }

/// The highest score so far, and the lowest index that has it; -1 while none is above zero.
struct Best {
  SMM_KERNEL void offer(float own_score, int own_index) {
    if (own_score > score) *this = {own_score, own_index};
  }

  float score = 0.0F;
  int index = -1;
};

/// A Table that the kernel can read.
struct Numbers {
  SMM_KERNEL double at(std::size_t row, int column) const {
    const std::ptrdiff_t k = static_cast<std::ptrdiff_t>(row) * row_stride + column * column_stride;
    return is_float ? static_cast<const float*>(data)[k] : static_cast<const double*>(data)[k];
  }

  const void* data = nullptr;
  bool is_float = false;
  int columns = 0;
  std::ptrdiff_t row_stride = 0;
  std::ptrdiff_t column_stride = 1;
};

/// Where an array begins in a block's own memory, or in its shared memory.
template <typename T>
struct Place {
  SMM_KERNEL T* in(std::byte* memory) const { return reinterpret_cast<T*>(memory + offset); }

  std::uint32_t offset = 0;
};

/// One of the five vectors of the scenarios.
struct Input {
  Numbers given;                 ///< Without data, all have the solver's own.
  const int* indices = nullptr;  ///< If the given are only some entries. -1 for one to pass over.
  int index_stride = 0;
  const double* own = nullptr;
  int length = 0;
};

/// The first four of kKeptVectors: all that an optimum has.
enum { kX, kDuals, kReducedCosts, kActivities, kOutputCount };

struct Output {
  double* kept = nullptr;  ///< With a row for each scenario, or null.
  std::size_t stride = 0;
};

enum class Ending {
  unfinished,
  proven,
  refused,  ///< An optimum of the core has failed the check, as it does if the core lacks a wall.
};

struct Outcome {
  double objective;
  int steps;
  Ending ending;
};

struct NonbasicWall {
  int wall;
  int side;  ///< As in a Basis.
};

/// Sparse lines. In the core's tableau, an index stands for kPadding numbers, as in BlockLines.
struct Lines {
  const int* starts;
  const int* indices;
  const double* values;
};

/// Short sums over the places of one vector, in levels. None reads what another of its level
/// writes.
struct Schedule {
  static constexpr int kTerms = 4;
  struct alignas(16) Sum {
    int sources[kTerms];
    double factors[kTerms];
  };

  const Sum* sums;
  const int* targets;
  const int* starts;  ///< Of each level, and the end of the last.
  int levels;
};

/// A Substitution, and its transpose.
struct Solve {
  Schedule forward;
  Schedule transposed;
};

/// The matrix and the CentralBasis.
struct CentreView {
  int rows;
  int columns;
  int first_row;
  Lines by_rows;
  Lines by_columns;
  double largest_entry;
  const double* scales;
  const double* inverse_scales;
  const std::int8_t* rests;
  Solve solve;
};

/// As in CoreVariables. The lines are sparse, so all that is read of a variable stands together.
struct alignas(16) VariableState {
  double value;
  double perturbed;
  double lower;
  double upper;
  double weight;
  int wall;
  int pivoted;
};

/// The basic or the nonbasic variables of the core.
struct AxisView {
  int count;
  int size;  ///< Padded to whole warps.
  const int* central_walls;
  const double* central_weights;
  Lines central_lines;

  Place<VariableState> variables;
  Place<int> pivots;           ///< By exchange: the index of its pivot.
  Place<double> lines;         ///< By exchange: its line, where the mask has its bit.
  Place<std::uint32_t> masks;  ///< By warp: a bit for each exchange whose line is not zero there.
  Place<double> line;          ///< Shared. The one that is being summed; zero between steps.
  Place<float> scores;         ///< Shared. Of the pricing, or of the ratio test.
};

/// The host clears this before a launch, and may set `is_stopped` during it.
struct Control {
  int next_scenario;
  int is_stopped;
};

struct Job {
  int count;
  Input inputs[kVectorCount];  ///< In the order of kVectors.
  double sense;                ///< 1 for a minimum, and -1 for a maximum.
  proof::Allowance allowance;
  Output outputs[kOutputCount];
  Outcome* outcomes;
  NonbasicWall* bases;  ///< For each scenario that is refused, one for each column of the core.
  Control* control;

  CentreView centre;
  Solve row_sums;  ///< The core's.
  AxisView rows;
  AxisView columns;
  int most_exchanges;  ///< A multiple of kWarp.

  int threads;
  int blocks;
  std::size_t shared_bytes;
  std::size_t block_bytes;
  std::byte* memory;  ///< Of all blocks.
  Place<double> input_rooms[kVectorCount];
  Place<double> x;  ///< These two serve unless they are kept.
  Place<double> duals;
  Place<double> values;  ///< By wall, and then the partial sums of the schedules.
  Place<double> costs;   ///< Likewise.
  Place<double> core_costs;
  Place<double> inverse_pivots;
  Place<double> factors;  ///< Shared. By exchange: its share in the line that is being summed.
  Place<std::uint32_t> active;  ///< Shared. A bit for each of those that is not zero.
};

}  // namespace smm::gpu
