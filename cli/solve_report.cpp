#include "cli/solve_report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "cli/program.hpp"
#include "cli/text.hpp"
#include "core/lp/names.hpp"

namespace smm::cli {
namespace {

using NameOf = std::string (*)(const Problem&, int);

// One long name must not push every line of a table to the right.
constexpr std::size_t kMaxNameWidth = 40;

std::string json_by_name(const Problem& problem, NameOf name_of, std::span<const double> values) {
  std::string text = "{";
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (i > 0) text += ", ";
    text += json_string(name_of(problem, static_cast<int>(i))) + ": " + json_number(values[i]);
  }
  return text + "}";
}

// An optimum without columns has an empty x, and is a point all the same.
bool has_point(const Result& result) {
  return result.status == Status::optimal || !result.x.empty();
}

void print_json(const Problem& problem, const Result& result) {
  const auto member = [](std::string_view key, const std::string& value) {
    print(fmt::format("  \"{}\": {},\n", key, value));
  };
  print("{\n");
  member("status", json_string(to_string(result.status)));
  member("feasible", has_point(result) ? "true" : "false");
  member("objective", has_point(result) ? json_number(result.objective) : "null");
  if (has_point(result)) member("x", json_by_column(problem, result.x));
  if (result.status == Status::optimal) {
    member("duals", json_by_name(problem, row_name, result.duals));
    member("reduced_costs", json_by_column(problem, result.reduced_costs));
  } else if (result.status == Status::infeasible) {
    member("farkas", json_by_name(problem, row_name, result.farkas));
  } else if (result.status == Status::unbounded) {
    member("ray", json_by_column(problem, result.ray));
  }
  member("steps", json_steps(result.steps));
  member("seconds", json_number(result.seconds));
  print(fmt::format("  \"format_version\": {}\n}}\n", kJsonFormatVersion));
}

struct Column {
  std::string_view title;
  std::span<const double> values;
};

// A line per name, but for those whose values are all zero, which are counted.
void print_table(const Problem& problem, std::string_view noun, NameOf name_of,
                 std::vector<Column> columns) {
  std::erase_if(columns, [](const Column& column) { return column.values.empty(); });
  if (columns.empty()) return;
  const std::size_t count = columns.front().values.size();
  std::vector<std::pair<std::size_t, std::string>> shown;
  std::size_t width = noun.size();
  for (std::size_t i = 0; i < count; ++i) {
    const auto is_zero = [i](const Column& column) { return column.values[i] == 0.0; };
    if (std::all_of(columns.begin(), columns.end(), is_zero)) continue;
    shown.emplace_back(i, printable(name_of(problem, static_cast<int>(i))));
    width = std::max(width, std::min(shown.back().second.size(), kMaxNameWidth));
  }

  print(fmt::format("\n{:<{}}", noun, width));
  for (const Column& column : columns) print(fmt::format(" {:>17}", column.title));
  for (const auto& [i, name] : shown) {
    print(fmt::format("\n{:<{}}", name, width));
    for (const Column& column : columns) print(fmt::format(" {:>17.10g}", column.values[i] + 0.0));
  }
  print("\n");
  if (const std::size_t zeros = count - shown.size(); zeros > 0) {
    print(fmt::format("({} {}{} with only zeros not shown)\n", zeros, noun, zeros > 1 ? "s" : ""));
  }
}

std::string_view meaning(const Result& result) {
  switch (result.status) {
    case Status::optimal:
      return "";
    case Status::infeasible:
      return std::all_of(result.farkas.begin(), result.farkas.end(),
                         [](double y) { return y == 0.0; })
                 ? " (the lower bound of a row or column lies above its upper bound)"
                 : " (the rows below, times their multipliers, contradict the bounds or each "
                   "other)";
    case Status::unbounded:
      return " (from the point below, the objective improves for ever along the ray)";
    default:
      return has_point(result) ? " (the point below is feasible, but not proven optimal)"
                               : " (no feasible point was found)";
  }
}

std::string duration(double seconds) {
  if (seconds < 1.0) return fmt::format("{:.3f} ms", seconds * 1e3);
  return fmt::format("{:.2f} s", seconds);
}

void print_text(const Problem& problem, const Result& result) {
  print(fmt::format("status     {}{}\n", to_string(result.status), meaning(result)));
  if (has_point(result)) print(fmt::format("objective  {:.12g}\n", result.objective + 0.0));
  print(fmt::format("steps      {} ({} to find a feasible point, {} by fallback)\n",
                    result.steps.total, result.steps.feasibility, result.steps.fallback));
  print(fmt::format("time       {}\n", duration(result.seconds)));
  print_table(problem, "column", column_name,
              {{"value", result.x}, {"reduced cost", result.reduced_costs}, {"ray", result.ray}});
  print_table(problem, "row", row_name, {{"dual", result.duals}, {"multiplier", result.farkas}});
}

}  // namespace

void report(const Problem& problem, const Result& result, bool as_json) {
  if (as_json) {
    print_json(problem, result);
  } else {
    print_text(problem, result);
  }
}

std::string json_by_column(const Problem& problem, std::span<const double> values) {
  return json_by_name(problem, column_name, values);
}

std::string json_steps(const Steps& steps) {
  return fmt::format(R"({{"total": {}, "feasibility": {}, "fallback": {}}})", steps.total,
                     steps.feasibility, steps.fallback);
}

}  // namespace smm::cli
