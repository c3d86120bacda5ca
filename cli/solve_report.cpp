#include "cli/solve_report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "cli/json.hpp"
#include "cli/program.hpp"
#include "cli/text.hpp"
#include "core/lp/names.hpp"

namespace smm::cli {
namespace {

using NameOf = std::string (*)(const Problem&, int);

// One long name must not push every line of a table to the right.
constexpr std::size_t kMaxNameWidth = 40;

Json json_of(const Problem& problem, NameOf name_of, std::span<const double> values) {
  return json_by_name(values, [&](int k) { return name_of(problem, k); });
}

Json json_of(const Steps& steps) {
  return {{"total", steps.total}, {"feasibility", steps.feasibility}, {"fallback", steps.fallback}};
}

Json json_of(const Problem& problem, NameOf name_of, std::span<const std::int8_t> sides) {
  Json::object_t members;
  members.reserve(sides.size());
  for (int k = 0; k < std::ssize(sides); ++k) members.emplace_back(name_of(problem, k), sides[k]);
  return members;
}

// An object that grows copies its members, and these can be large.
Json object_with_room() {
  constexpr std::size_t kMembers = 20;
  Json::object_t members;
  members.reserve(kMembers);
  return members;
}

// An optimum without columns has an empty x, and is a point all the same.
bool has_point(const Result& result) {
  return result.status == Status::optimal || !result.x.empty();
}

Json json_of(const Problem& problem, NameOf name_of, const std::vector<Clash>& clashes) {
  Json::object_t members;
  members.reserve(clashes.size());
  for (const Clash& clash : clashes)
    members.emplace_back(name_of(problem, clash.index), clash.side);
  return members;
}

void add_analysis(Json& json, const Problem& problem, const Analysis& analysis) {
  if (const std::optional<Explanation>& conflict = analysis.explanation) {
    json["conflict"] = object_with_room();
    json["conflict"]["rows"] = json_of(problem, row_name, conflict->rows);
    json["conflict"]["columns"] = json_of(problem, column_name, conflict->columns);
    json["conflict"]["is_irreducible"] = conflict->is_irreducible;
  }
  if (const std::optional<Ranging>& ranging = analysis.ranging) {
    json["ranging"] = object_with_room();
    json["ranging"]["cost_lower"] = json_of(problem, column_name, ranging->cost_lower);
    json["ranging"]["cost_upper"] = json_of(problem, column_name, ranging->cost_upper);
    json["ranging"]["side_lower"] = json_of(problem, row_name, ranging->side_lower);
    json["ranging"]["side_upper"] = json_of(problem, row_name, ranging->side_upper);
  }
}

void print_json(const Problem& problem, const Result& result, const Analysis& analysis) {
  Json json = object_with_room();
  json["status"] = to_string(result.status);
  json["feasible"] = has_point(result);
  json["objective"] = has_point(result) ? json_number(result.objective) : Json();
  if (has_point(result)) json["x"] = json_of(problem, column_name, result.x);
  if (result.status == Status::optimal) {
    json["duals"] = json_of(problem, row_name, result.duals);
    json["reduced_costs"] = json_of(problem, column_name, result.reduced_costs);
  } else if (result.status == Status::infeasible) {
    json["farkas"] = json_of(problem, row_name, result.farkas);
  } else if (result.status == Status::unbounded) {
    json["ray"] = json_of(problem, column_name, result.ray);
  }
  add_analysis(json, problem, analysis);
  json["steps"] = json_of(result.steps);
  json["method"] = result.method;
  json["start"] = to_string(result.start);
  json["looks"] = result.looks;
  json["scored_steps"] = result.scored_steps;
  json["violation"] = has_point(result) ? json_number(result.violation) : Json();
  if (has_point(result)) json["activities"] = json_of(problem, row_name, analysis.activities);
  json["basis"] = object_with_room();
  json["basis"]["columns"] = json_of(problem, column_name, result.basis.columns);
  json["basis"]["rows"] = json_of(problem, row_name, result.basis.rows);
  json["seconds"] = json_number(result.seconds);
  json["format_version"] = kJsonFormatVersion;
  print(json_document(json));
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

void print_clashes(const Problem& problem, std::string_view noun, NameOf name_of,
                   const std::vector<Clash>& clashes) {
  for (const Clash& clash : clashes) {
    std::string sides;
    if (clash.side <= 0) sides = fmt::format(" >= {:.10g}", clash.lower + 0.0);
    if (clash.side == 0) sides += " and";
    if (clash.side >= 0) sides += fmt::format(" <= {:.10g}", clash.upper + 0.0);
    print(fmt::format("{:<6} {}{}\n", noun, printable(name_of(problem, clash.index)), sides));
  }
}

// Between its bounds a column's reduced cost is only round-off.
std::vector<double> reduced_costs_on_bounds(const Result& result) {
  std::vector<double> costs = result.reduced_costs;
  for (std::size_t j = 0; j < costs.size(); ++j)
    costs[j] = result.basis.columns[j] == 0 ? 0.0 : costs[j];
  return costs;
}

void print_text(const Problem& problem, const Result& result, const Analysis& analysis) {
  print(fmt::format("status     {}{}\n", to_string(result.status), meaning(result)));
  if (has_point(result)) print(fmt::format("objective  {:.12g}\n", result.objective + 0.0));
  if (analysis.misses_a_row)
    print(fmt::format("violation  {:.3g} (the largest miss of a row)\n", result.violation));
  print(fmt::format("method     {}\n", result.method));
  print(fmt::format("steps      {} ({} to find a feasible point, {} by fallback)\n",
                    result.steps.total, result.steps.feasibility, result.steps.fallback));
  if (result.looks > 0 || result.scored_steps > 0) {
    print(fmt::format("network    took {} looks and chose {} of the steps\n", result.looks,
                      result.scored_steps));
  }
  print(fmt::format("time       {}\n", duration(result.seconds)));
  const Ranging ranging = analysis.ranging.value_or(Ranging{});
  const std::vector<double> costs = reduced_costs_on_bounds(result);
  print_table(problem, "column", column_name,
              {{"value", result.x},
               {"reduced cost", costs},
               {"ray", result.ray},
               {"cost from", ranging.cost_lower},
               {"cost to", ranging.cost_upper}});
  print_table(problem, "row", row_name,
              {{"dual", result.duals},
               {"multiplier", result.farkas},
               {"side from", ranging.side_lower},
               {"side to", ranging.side_upper}});
  if (const std::optional<Explanation>& conflict = analysis.explanation) {
    print(conflict->is_irreducible ? "\nThese clash, and no longer without any one of them:\n"
                                   : "\nThese clash, though fewer of them might too:\n");
    print_clashes(problem, "row", row_name, conflict->rows);
    print_clashes(problem, "bound", column_name, conflict->columns);
  }
}

}  // namespace

void report(const Problem& problem, const Result& result, const Analysis& analysis, bool as_json) {
  if (as_json) {
    print_json(problem, result, analysis);
  } else {
    print_text(problem, result, analysis);
  }
}

std::string trace_line(const Problem& problem, const Progress& progress) {
  Json json = object_with_room();
  json["step"] = progress.steps.total;
  json["feasible"] = progress.feasible;
  json["objective"] = json_number(progress.objective);
  json["active"] = progress.active;
  json["x"] = json_of(problem, column_name, progress.x);
  json["steps"] = json_of(progress.steps);
  json["format_version"] = kJsonFormatVersion;
  return json_line(json) + "\n";
}

}  // namespace smm::cli
