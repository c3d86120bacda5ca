#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <optional>

#include "cli/program.hpp"
#include "cli/solve_input.hpp"
#include "cli/start_basis.hpp"
#include "core/io/formats/basis_file.hpp"
#include "core/io/formats/mtx.hpp"
#include "core/io/text_file.hpp"
#include "core/lp/names.hpp"
#include "infer/option_names.hpp"
#include "smm/error.hpp"

namespace smm::cli {
namespace {

using nlohmann::json;

double to_number(const json& value, const std::string& path, const std::string& column) {
  if (!value.is_number()) throw Error(fmt::format("{}: \"{}\" is not a number", path, column));
  return value.get<double>();
}

std::vector<double> by_name(json::object_t& values, const std::string& path,
                            const Problem& problem) {
  std::vector<double> point;
  for (int j = 0; j < problem.matrix.columns(); ++j) {
    const std::string name = column_name(problem, j);
    const auto found = values.find(name);
    if (found == values.end()) {
      throw Error(fmt::format(R"({}: "x" has no value for the column "{}")", path, name));
    }
    point.push_back(to_number(found->second, path, name));
    values.erase(found);
  }
  if (!values.empty()) {
    throw Error(fmt::format("{}: the problem has no column \"{}\"", path, values.begin()->first));
  }
  return point;
}

StartRequest from_json(const std::string& text, const std::string& path, const Problem& problem) {
  json result;
  try {
    result = json::parse(text);
  } catch (const json::exception& error) {
    const std::string_view what = error.what();  // It begins with a code in brackets.
    throw Error(fmt::format("{}: not valid JSON:{}", path, what.substr(what.find(']') + 1)));
  }
  StartRequest start;
  std::vector<std::string> warnings;
  if (const auto basis = result.find("basis"); basis != result.end())
    start.basis = basis_from_json(*basis, path, problem, warnings);
  const auto x = result.find("x");
  if (x == result.end() && start.basis) {
    std::ranges::for_each(warnings, warn);
    return start;
  }
  if (x == result.end() || !x->is_object())
    throw Error(fmt::format(R"({}: no "x" with a value per column name, nor a "basis")", path));
  start.point = by_name(x->get_ref<json::object_t&>(), path, problem);
  if (start.basis) start.basis = basis_at(start.point, std::move(*start.basis), problem);
  return start;
}

Basis from_basis_file(const std::string& text, const std::string& path, const Problem& problem) {
  Source source(text, display_name(path));
  Basis basis = parse_basis(source, problem);
  std::ranges::for_each(source.warnings(), warn);
  return basis;
}

// The authors' vectors leave out the slack variables: the last columns, each alone in an equality.
// Appends their values, if that is all that the point lacks.
void add_slacks(std::vector<double>& point, const Problem& problem) {
  const int given = static_cast<int>(point.size());
  std::vector<double> slacks(problem.matrix.columns() - given, std::nan(""));
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    const Matrix::Row row = problem.matrix.row(i);
    double rest = problem.row_upper[i];
    std::optional<std::size_t> slack;
    for (std::size_t k = 0; k < row.values.size(); ++k) {
      if (row.column(k) < given) {
        rest -= row.values[k] * point[row.column(k)];
      } else if (row.values[k] != 0.0) {
        if (slack || problem.row_lower[i] != problem.row_upper[i] ||
            !std::isnan(slacks[row.column(k) - given]))
          return;
        slack = k;
      }
    }
    if (slack) slacks[row.column(*slack) - given] = rest / row.values[*slack];
  }
  if (std::ranges::any_of(slacks, [](double value) { return std::isnan(value); })) return;
  point.insert(point.end(), slacks.begin(), slacks.end());
}

std::vector<double> from_vector(const std::string& text, const std::string& path,
                                const Problem& problem) {
  std::vector<double> point = parse_mtx_vector(text, path);
  if (std::ssize(point) < problem.matrix.columns()) add_slacks(point, problem);
  if (std::ssize(point) != problem.matrix.columns()) {
    throw Error(fmt::format("{}: the point has {} values, but the problem has {} columns", path,
                            point.size(), problem.matrix.columns()));
  }
  for (std::size_t j = 0; j < point.size(); ++j) {
    if (!std::isfinite(point[j])) throw Error(fmt::format("{}: value {} is infinite", path, j + 1));
  }
  return point;
}

}  // namespace

StartRequest read_start(const std::string& path, const Problem& problem) {
  if (const std::optional<Start> word = start_named(path); word && word != Start::previous) {
    std::error_code unknown;
    if (!std::filesystem::is_regular_file(path, unknown)) return {.word = word};
  }
  const std::string text = read_text(path);
  const std::size_t first = text.find_first_not_of(" \t\n");
  if (first != std::string::npos && text[first] == '{') return from_json(text, path, problem);
  if (is_basis_file(text)) return {.basis = from_basis_file(text, path, problem)};
  return {.point = from_vector(text, path, problem)};
}

}  // namespace smm::cli
