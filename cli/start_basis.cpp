#include "cli/start_basis.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/io/formats/source.hpp"
#include "core/lp/names.hpp"
#include "smm/error.hpp"

namespace smm::cli {
namespace {

using nlohmann::json;

// Relative to its terms: how far a point may lie from a wall, and still be the basis's own.
constexpr double kOnWall = 1e-9;

struct Part {
  const char* key;
  const char* noun;
  int count;
  std::string (*name_of)(const Problem&, int);
  std::int8_t absent;
};

std::vector<std::int8_t> read_sides(const json& basis, const Part& part, const std::string& path,
                                    const Problem& problem, std::vector<std::string>& warnings) {
  const auto given = basis.find(part.key);
  if (given == basis.end() || !given->is_object())
    throw Error(fmt::format(R"({}: "basis" has no "{}" with a side per name)", path, part.key));
  for (const auto& [name, side] : given->items()) {
    if (!side.is_number() || (side != -1 && side != 0 && side != 1)) {
      throw Error(fmt::format("{}: in the basis, the side of {} {} must be -1, 0 or 1", path,
                              part.noun, quote(name)));
    }
  }
  std::vector<std::int8_t> sides(part.count, part.absent);
  std::size_t known = 0;
  for (int k = 0; k < part.count; ++k) {
    const auto side = given->find(part.name_of(problem, k));
    if (side == given->end()) continue;
    sides[k] = side->get<std::int8_t>();
    ++known;
  }
  if (known < sides.size() || known < given->size()) {
    warnings.push_back(fmt::format(
        "{}: the basis lacks {} of the problem's {} and names {} others, so it will be repaired",
        path, sides.size() - known, part.key, given->size() - known));
  }
  return sides;
}

bool is_on(int side, double value, double size, double lower, double upper) {
  return side == 0 || std::abs(value - (side < 0 ? lower : upper)) <= kOnWall * (1.0 + size);
}

}  // namespace

Basis basis_from_json(const json& basis, const std::string& path, const Problem& problem,
                      std::vector<std::string>& warnings) {
  const Part columns{"columns", "column", problem.matrix.columns(), column_name, -1};
  const Part rows{"rows", "row", problem.matrix.rows(), row_name, 0};
  return {read_sides(basis, columns, path, problem, warnings),
          read_sides(basis, rows, path, problem, warnings)};
}

std::optional<Basis> basis_at(std::span<const double> x, Basis basis, const Problem& problem) {
  const auto has_spare_zeros = [&] {
    return std::ranges::count(basis.columns, 0) + std::ranges::count(basis.rows, 0) >
           problem.matrix.rows();
  };
  const bool is_inside_face = has_spare_zeros();
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (!is_on(basis.columns[j], x[j], std::abs(x[j]), problem.lower[j], problem.upper[j]))
      return std::nullopt;
    // A free column that is told to rest on a side stays at zero.
    const bool is_free = std::isinf(problem.lower[j]) && std::isinf(problem.upper[j]);
    if (is_inside_face && is_free && x[j] == 0.0) basis.columns[j] = -1;
  }
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    const Matrix::Row row = problem.matrix.row(i);
    double value = 0.0;
    double size = 0.0;
    for (std::size_t k = 0; k < row.values.size(); ++k) {
      value += row.values[k] * x[row.column(k)];
      size += std::abs(row.values[k] * x[row.column(k)]);
    }
    if (!is_on(basis.rows[i], value, size, problem.row_lower[i], problem.row_upper[i]))
      return std::nullopt;
  }
  if (has_spare_zeros()) return std::nullopt;
  return basis;
}

}  // namespace smm::cli
