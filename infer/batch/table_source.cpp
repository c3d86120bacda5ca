#include "infer/batch/table_source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/lp/validation.hpp"
#include "core/support/vector_kernels.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// One of the five vectors, as the scenarios give it.
struct Part {
  bool is_given() const { return table.data.index() != 0; }
  bool has_own_indices() const { return is_given() && indices.size() > table.columns; }

  // Calls visit(k, value) along a row of the table.
  template <typename Visit>
  void for_each(std::size_t scenario, const Visit& visit) const {
    const auto along = [&](const auto* data) {
      data += static_cast<std::ptrdiff_t>(scenario) * table.row_stride;
      for (std::size_t k = 0; k < table.columns; ++k)
        visit(k, double{data[static_cast<std::ptrdiff_t>(k) * table.column_stride]});
    };
    if (const auto* doubles = std::get_if<const double*>(&table.data)) return along(*doubles);
    along(std::get<const float*>(table.data));
  }

  // In place if it can be.
  std::span<const double> row(std::size_t scenario, std::vector<double>& room) const {
    const auto* doubles = std::get_if<const double*>(&table.data);
    if (doubles != nullptr && table.column_stride == 1)
      return {*doubles + static_cast<std::ptrdiff_t>(scenario) * table.row_stride, table.columns};
    room.resize(table.columns);
    for_each(scenario, [&](std::size_t k, double value) { room[k] = value; });
    return room;
  }

  std::span<const double> vector(std::size_t scenario, std::vector<double>& room) const {
    if (!is_given()) return own;
    if (indices.empty()) return row(scenario, room);
    room.assign(own.begin(), own.end());
    const int* const places = indices.data() + (has_own_indices() ? scenario * table.columns : 0);
    for_each(scenario, [&](std::size_t k, double value) { room[places[k]] = value; });
    return room;
  }

  const char* name;
  const char* indices_name;
  Table table;
  std::span<const int> indices;
  std::span<const double> own;
  double limit;
};

using Parts = std::array<Part, kVectorCount>;

Parts parts_of(const ScenarioTables& tables, const Problem& problem) {
  const std::array given{tables.cost, tables.row_lower, tables.row_upper, tables.lower,
                         tables.upper};
  Parts parts;
  for (int k = 0; k < kVectorCount; ++k) {
    const bool is_of_rows = k == 1 || k == 2;
    parts[k] = {kVectorNames[k],
                is_of_rows ? "rows" : "columns",
                given[k],
                is_of_rows ? tables.rows : tables.columns,
                problem.*kVectors[k],
                k == 0 ? kLargestFinite : kInfinity};
  }
  return parts;
}

void require_shape(const Part& part, const Part& first) {
  const auto [data, count, width, row_stride, column_stride] = part.table;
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

void require_indices(const Part& part) {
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

void require_numbers(const Part& part, std::size_t scenario, std::vector<double>& room) {
  const std::span<const double> values = part.row(scenario, room);
  if (vector_kernels().all_within(values.data(), values.size(), part.limit)) return;
  const auto bad =
      std::ranges::find_if(values, [&](double v) { return !(std::abs(v) <= part.limit); });
  throw Error(
      fmt::format("{}, scenario {}, entry {}, is {}: it must be a number{}", part.name, scenario,
                  bad - values.begin(), std::isnan(*bad) ? NAN : *bad,
                  std::isinf(part.limit) ? ", or inf for no bound" : " below 1e30 in magnitude"));
}

void require_numbers(const Parts& parts, std::size_t count, TaskRunner& runner) {
  constexpr std::size_t kNumbersPerTask = 1 << 17;
  std::size_t numbers = 1;
  for (const Part& part : parts) numbers += part.table.columns;
  const std::size_t share = 1 + kNumbersPerTask / numbers;
  runner.run((count + share - 1) / share, [&](std::size_t task, int) {
    std::vector<double> room;
    for (std::size_t s = task * share; s < std::min(count, (task + 1) * share); ++s) {
      for (const Part& part : parts) {
        if (part.is_given()) require_numbers(part, s, room);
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

ScenarioSource source_of(const ScenarioTables& tables, const Problem& problem, TaskRunner& runner) {
  const Parts parts = parts_of(tables, problem);
  const auto first = std::ranges::find_if(parts, &Part::is_given);
  if (first == parts.end())
    throw Error("there are no scenarios: give c, row_lower, row_upper, lower or upper");
  if (!tables.rows.empty() && !parts[1].is_given() && !parts[2].is_given())
    throw Error("rows is given, but neither row_lower nor row_upper");
  if (!tables.columns.empty() && !parts[0].is_given() && !parts[3].is_given() &&
      !parts[4].is_given())
    throw Error("columns is given, but none of c, lower and upper");
  ScenarioSource source{first->table.rows,
                        [parts, sense = problem.sense](std::size_t s, ScenarioRoom& room) {
                          Scenario scenario;
                          scenario.sense = sense;
                          for (int k = 0; k < kVectorCount; ++k)
                            scenario.*kScenarioVectors[k] = parts[k].vector(s, room[k]);
                          return scenario;
                        }};
  for (const Part& part : parts) {
    if (!part.is_given()) continue;
    require_shape(part, *first);
    require_indices(part);
  }
  require_numbers(parts, source.count, runner);
  const auto is_of_base_case = [](const Part& part) {
    return !part.is_given() || part.has_own_indices();
  };
  if (std::ranges::all_of(parts, is_of_base_case)) source.base_case = Scenario::of(problem);
  return source;
}

}  // namespace smm
