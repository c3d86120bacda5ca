// What Solver::solve_many takes and gives.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <variant>
#include <vector>

#include "smm/basis.hpp"
#include "smm/problem.hpp"
#include "smm/status.hpp"

namespace smm {

/// A view of numbers with a row for each scenario. One without data is left out.
struct Table {
  /// Of so many rows, one after another. Throws Error if the values do not divide into them.
  static Table of(std::span<const double> values, std::size_t rows);

  std::variant<std::monostate, const double*, const float*> data = {};
  std::size_t rows = 0;
  std::size_t columns = 0;
  /// How many numbers lie between a row and the next, and between a column and the next.
  std::ptrdiff_t row_stride = 0;
  std::ptrdiff_t column_stride = 1;
  /// Whether the data is in the GPU's memory. What CUDA's default stream is at is waited for.
  bool is_on_gpu = false;
};

/// Scenarios of one problem. What is left out is the solver's own.
struct ScenarioTables {
  std::size_t count() const {
    return std::max({cost.rows, row_lower.rows, row_upper.rows, lower.rows, upper.rows});
  }

  Table cost = {};
  Table row_lower = {};
  Table row_upper = {};
  Table lower = {};
  Table upper = {};
  /// If given, row_lower and row_upper hold only the entries of these rows. It is one list for all
  /// scenarios, or one for each, end to end. Of an index that is repeated, the last entry counts.
  std::span<const int> rows = {};
  /// Likewise for cost, lower and upper.
  std::span<const int> columns = {};
};

/// Which vectors of each answer are returned. See Result for their meaning.
struct Keep {
  bool x = true;
  bool duals = true;
  bool reduced_costs = false;
  bool activities = false;
  bool farkas = false;
  bool ray = false;
  bool basis = false;  ///< A GPU finds none, so the CPU then solves all.
};

enum class Device {
  cpu,
  cuda,  ///< The first NVIDIA GPU that the process may use. The CPU solves what that leaves.
};

/// The solver's own limits, threads and callbacks do not hold for a batch. These do.
struct BatchOptions {
  Keep keep = {};
  /// By default, every core that the process may use. The answers do not depend on it.
  std::optional<int> threads = {};
  /// Seconds for the whole call. Scenarios that are finished by then keep their answers.
  double time_limit = kInfinity;
  /// Called often, on the calling thread, with the number of finished scenarios. Return false to
  /// stop.
  std::function<bool(std::size_t)> on_poll = {};
  /// If any table is on the GPU, the kept vectors are too.
  Device device = Device::cpu;
};

/// A vector for each scenario, one after another. One that does not belong to the status is NaN.
class Vectors {
 public:
  Vectors() = default;
  /// The values are not initialised.
  Vectors(std::size_t count, std::size_t length);
  static Vectors on_gpu(std::size_t count, std::size_t length, std::shared_ptr<double> values);
  Vectors(Vectors&&) = default;
  Vectors& operator=(Vectors&&) = default;

  /// If so, the host must not read or write the values.
  bool is_on_gpu() const { return is_on_gpu_; }
  /// 0 if they were not kept.
  std::size_t count() const { return count_; }
  std::size_t length() const { return length_; }
  std::span<double> values() { return {values_.get(), count_ * length_}; }
  std::span<const double> values() const { return {values_.get(), count_ * length_}; }
  std::span<double> operator[](std::size_t k) { return values().subspan(k * length_, length_); }
  std::span<const double> operator[](std::size_t k) const {
    return values().subspan(k * length_, length_);
  }
  /// Fills those vectors with NaN. Many take hardly longer than a few, so a time limit holds.
  void mark_absent(std::size_t first, std::size_t end);

 private:
  std::size_t count_ = 0;
  std::size_t length_ = 0;
  bool is_on_gpu_ = false;
  std::shared_ptr<double> values_;
};

/// How a batch was solved.
struct BatchReport {
  /// The size of the family's core at the end: 0 by 0 if there is none.
  int core_rows = 0;
  int core_columns = 0;
  /// The scenarios that were solved on the core. The others were solved one after another.
  std::size_t on_core = 0;
  /// Of those, the ones that the GPU has solved and proven.
  std::size_t on_gpu = 0;
  /// How often the core lacked a wall, so that a scenario began again on a larger one.
  std::size_t misses = 0;

  /// Where the time went, added up over the threads.
  struct Seconds {
    double validating = 0.0;
    double looping = 0.0;   ///< Solves of the whole problem, the cold one too.
    double building = 0.0;  ///< The central factors, and the core as it grows.
    double reducing = 0.0;
    double stepping = 0.0;
    double lifting = 0.0;
    double checking = 0.0;
    double writing = 0.0;
    double copying = 0.0;  ///< To and from the GPU.
    double waiting = 0.0;  ///< For the GPU.
  } seconds;
};

/// The answers to many scenarios, in their order. Each verdict is proven as that of a single solve.
struct Batch {
  /// A scenario that was not finished has `time_limit` or `interrupted`.
  std::vector<Status> status;
  /// NaN where there is no point.
  std::vector<double> objective;
  std::vector<std::int64_t> steps;
  Vectors x;
  Vectors duals;
  Vectors reduced_costs;
  Vectors activities;
  Vectors farkas;
  Vectors ray;
  BatchReport report;
  std::vector<Basis> bases = {};  ///< Empty for a scenario without an optimum.
};

/// For each scenario, the rates at which a weighted sum of x moves with the bound or the side that
/// each column or row rests on. They are 0 for the others.
struct Gradients {
  Vectors by_bounds;
  Vectors by_sides;
};

}  // namespace smm
