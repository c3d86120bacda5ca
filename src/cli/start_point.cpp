#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "cli/solve_input.hpp"
#include "lp/formats/mtx.hpp"
#include "lp/names.hpp"
#include "smm/error.hpp"
#include "support/text_file.hpp"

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

std::vector<double> from_json(const std::string& text, const std::string& path,
                              const Problem& problem) {
  json result;
  try {
    result = json::parse(text);
  } catch (const json::exception& error) {
    const std::string_view what = error.what();  // It begins with a code in brackets.
    throw Error(fmt::format("{}: not valid JSON:{}", path, what.substr(what.find(']') + 1)));
  }
  const auto x = result.find("x");
  if (x == result.end() || !x->is_object()) {
    throw Error(fmt::format(
        "{}: no \"x\" with a value per column name; only a feasible result has one", path));
  }
  return by_name(x->get_ref<json::object_t&>(), path, problem);
}

}  // namespace

std::vector<double> read_start(const std::string& path, const Problem& problem) {
  const std::string text = read_text(path);
  const std::size_t first = text.find_first_not_of(" \t\n");
  if (first != std::string::npos && text[first] == '{') return from_json(text, path, problem);

  std::vector<double> point = parse_mtx_vector(text, path);
  if (std::ssize(point) != problem.matrix.columns()) {
    throw Error(fmt::format("{}: the point has {} values, but the problem has {} columns", path,
                            point.size(), problem.matrix.columns()));
  }
  for (std::size_t j = 0; j < point.size(); ++j) {
    if (!std::isfinite(point[j])) throw Error(fmt::format("{}: value {} is infinite", path, j + 1));
  }
  return point;
}

}  // namespace smm::cli
