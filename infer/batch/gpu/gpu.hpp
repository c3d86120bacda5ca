#pragma once

#include <functional>
#include <memory>
#include <span>

#include "infer/batch/gpu/job.hpp"
#include "smm/batch.hpp"
#include "smm/error.hpp"

namespace smm::gpu {

struct OutOfMemory : Error {
  using Error::Error;
};

/// It is freed once the GPU has ended its work, and may outlive the Gpu.
using Memory = std::shared_ptr<std::byte>;

/// All that smm asks of a GPU. Threads may copy and read at a time. Each function throws Error, and
/// all but `launch` return once they are done.
class Gpu {
 public:
  virtual ~Gpu() = default;

  virtual std::size_t free_bytes() = 0;
  virtual Memory allocate(std::size_t bytes) = 0;
  /// Memory of the host that the GPU reads and writes at the full speed of the bus.
  virtual Memory allocate_pinned(std::size_t bytes) = 0;
  /// Between any two kinds of memory.
  virtual void copy(void* to, const void* from, std::size_t bytes) = 0;
  virtual void fill_with_nan(std::span<double> values) = 0;

  /// Whether the address is in this GPU's memory.
  virtual bool holds(const void* address) = 0;
  /// Of a user's table, once the work on the default stream has ended: the first row with a number
  /// that is not within the limit, or else `rows`.
  virtual std::size_t find_bad_row(const Numbers& numbers, std::size_t rows, double limit) = 0;
  /// Writes their first row.
  virtual void read_row(const Numbers& numbers, double* to_pinned) = 0;

  /// How many of the job's blocks can run at a time; 0 if they need too much shared memory.
  virtual int most_blocks(const Job& job) = 0;
  /// Jobs run one after another. Returns a test of whether this one has ended.
  virtual std::function<bool()> launch(const Job& job) = 0;
};

/// The first GPU that the process may use. Throws Error, with the cause, if there is none.
std::shared_ptr<Gpu> open_cuda();

/// From that row on.
inline Numbers numbers_of(const Table& table, std::size_t first_row) {
  const std::ptrdiff_t skipped = static_cast<std::ptrdiff_t>(first_row) * table.row_stride;
  const auto* floats = std::get_if<const float*>(&table.data);
  const void* const data = floats != nullptr ? static_cast<const void*>(*floats + skipped)
                                             : std::get<const double*>(table.data) + skipped;
  return {data, floats != nullptr, static_cast<int>(table.columns), table.row_stride,
          table.column_stride};
}

}  // namespace smm::gpu
