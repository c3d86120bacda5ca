#include "infer/batch/table_source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/support/vector_kernels.hpp"
#include "infer/batch/gpu/workspace.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

void require_shape(const TablePart& part, const TablePart& first) {
  const std::size_t count = part.table.rows;
  const std::size_t width = part.table.columns;
  if (count != first.table.rows) {
    throw Error(fmt::format("{} has {} scenarios, but {} has {}", part.name, count, first.name,
                            first.table.rows));
  }
  if (count > 0 && part.indices.empty() && width != part.own.size()) {
    throw Error(fmt::format("{} has {} values for each scenario, but the problem has {} {}",
                            part.name, width, part.own.size(), part.indices_name));
  }
  const std::size_t listed = part.indices.size();
  if (listed != 0 && listed != width && listed != width * count) {
    throw Error(fmt::format("{} has {} values for each of {} scenarios, but {} has {} indices",
                            part.name, width, count, part.indices_name, listed));
  }
}

void require_indices(const TablePart& part) {
  const auto size = std::ssize(part.own);
  const auto bad = std::ranges::find_if(part.indices, [&](int i) { return i < 0 || i >= size; });
  if (bad == part.indices.end()) return;
  const std::size_t at = bad - part.indices.begin();
  const std::size_t width = part.table.columns;
  const std::string place = part.has_own_indices()
                                ? fmt::format("scenario {}, entry {}", at / width, at % width)
                                : fmt::format("entry {}", at);
  throw Error(fmt::format("{0}, {1}, is {2}, but the problem has {3} {0}, counted from 0",
                          part.indices_name, place, *bad, size));
}

void require_numbers(const TablePart& part, std::size_t scenario, std::vector<double>& room) {
  const std::span<const double> values = part.row(scenario, room);
  if (vector_kernels().all_within(values.data(), values.size(), part.limit)) return;
  const auto bad =
      std::ranges::find_if(values, [&](double v) { return !(std::abs(v) <= part.limit); });
  throw Error(
      fmt::format("{}, scenario {}, entry {}, is {}: it must be a number{}", part.name, scenario,
                  bad - values.begin(), std::isnan(*bad) ? NAN : *bad,
                  std::isinf(part.limit) ? ", or inf for no bound" : " below 1e30 in magnitude"));
}

void require_on_gpu(const TablePart& part) {
  if (part.workspace == nullptr) {
    throw Error(fmt::format("{} is on a GPU, so the device must be \"cuda\"", part.name));
  }
  if (part.table.rows == 0 || part.table.columns == 0) return;
  gpu::Gpu& gpu = *part.workspace->gpu;
  const gpu::Numbers numbers = gpu::numbers_of(part.table, 0);
  if (!gpu.holds(numbers.data)) {
    throw Error(
        fmt::format("{} is not on the first GPU, which is the one that smm uses; choose that with "
                    "CUDA_VISIBLE_DEVICES",
                    part.name));
  }
  std::vector<double> room;
  const std::size_t bad = gpu.find_bad_row(numbers, part.table.rows, part.limit);
  if (bad < part.table.rows) require_numbers(part, bad, room);
}

void require_numbers(const TableParts& parts, std::size_t count, TaskRunner& runner) {
  constexpr std::size_t kNumbersPerTask = 1 << 17;
  std::size_t numbers = 1;
  for (const TablePart& part : parts) numbers += part.table.is_on_gpu ? 0 : part.table.columns;
  const std::size_t share = 1 + kNumbersPerTask / numbers;
  runner.run((count + share - 1) / share, [&](std::size_t task, int) {
    std::vector<double> room;
    for (std::size_t s = task * share; s < std::min(count, (task + 1) * share); ++s) {
      for (const TablePart& part : parts) {
        if (part.is_given() && !part.table.is_on_gpu) require_numbers(part, s, room);
      }
    }
  });
}

}  // namespace

Table Table::of(std::span<const double> values, std::size_t rows) {
  const std::size_t columns = rows > 0 ? values.size() / rows : 0;
  if (rows * columns != values.size())
    throw Error(fmt::format("{} values do not make {} rows", values.size(), rows));
  return {values.data(), rows, columns, static_cast<std::ptrdiff_t>(columns)};
}

ScenarioSource source_of(const TableParts& parts, const Problem& problem, TaskRunner& runner) {
  const auto first = std::ranges::find_if(parts, &TablePart::is_given);
  if (first == parts.end())
    throw Error("there are no scenarios: give c, row_lower, row_upper, lower or upper");
  if (!parts[1].indices.empty() && !parts[1].is_given() && !parts[2].is_given())
    throw Error("rows is given, but neither row_lower nor row_upper");
  if (!parts[0].indices.empty() && !parts[0].is_given() && !parts[3].is_given() &&
      !parts[4].is_given())
    throw Error("columns is given, but none of c, lower and upper");
  ScenarioSource source{first->table.rows,
                        [&parts, sense = problem.sense](std::size_t s, ScenarioRoom& room) {
                          Scenario scenario;
                          scenario.sense = sense;
                          for (int k = 0; k < kVectorCount; ++k)
                            scenario.*kScenarioVectors[k] = parts[k].vector(s, room[k]);
                          return scenario;
                        }};
  for (const TablePart& part : parts) {
    if (!part.is_given()) continue;
    require_shape(part, *first);
    require_indices(part);
    if (part.table.is_on_gpu) require_on_gpu(part);
  }
  require_numbers(parts, source.count, runner);
  const auto is_of_base_case = [](const TablePart& part) {
    return !part.is_given() || part.has_own_indices();
  };
  if (std::ranges::all_of(parts, is_of_base_case)) source.base_case = Scenario::of(problem);
  return source;
}

}  // namespace smm
