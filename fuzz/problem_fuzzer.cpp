#include <algorithm>
#include <cmath>
#include <set>

#include "core/io/encoding.hpp"
#include "core/io/formats/mtx.hpp"
#include "core/io/formats/read_problem.hpp"
#include "core/io/formats/words.hpp"
#include "core/io/text_file.hpp"
#include "harness.hpp"

namespace smm::fuzz {
namespace {

void check_names(const std::vector<std::string>& names, int count) {
  require(std::ssize(names) == count, "one name each");
  require(std::set(names.begin(), names.end()).size() == names.size(), "unique names");
  for (const std::string& name : names) {
    require(!name.empty() && to_utf8(name, kInputName) == name, "names in UTF-8");
  }
}

void check_bounds(const std::vector<double>& lower, const std::vector<double>& upper, int count) {
  require(std::ssize(lower) == count && std::ssize(upper) == count, "one pair of bounds each");
  for (int k = 0; k < count; ++k) {
    require(lower[k] < kInfinity && upper[k] > -kInfinity, "no NaN or wrong infinity as a bound");
  }
}

bool is_finite(std::span<const double> values) {
  return std::all_of(values.begin(), values.end(), [](double v) { return std::isfinite(v); });
}

void check(const Problem& problem) {
  const Matrix& matrix = problem.matrix;
  require(std::ssize(problem.cost) == matrix.columns(), "one cost a column");
  require(std::isfinite(problem.offset) && is_finite(problem.cost) && is_finite(matrix.values()),
          "finite coefficients");
  check_bounds(problem.lower, problem.upper, matrix.columns());
  check_bounds(problem.row_lower, problem.row_upper, matrix.rows());
  check_names(problem.column_names, matrix.columns());
  check_names(problem.row_names, matrix.rows());
}

// An input with "|" in it stands for the five files of an MTX set.
Problem parse_joined_set(const std::string& bytes) {
  const std::string text = decode_text(bytes, kInputName);
  std::string_view rest = text;
  const auto take_part = [&] {
    const std::string_view part = take_front(rest, rest.find('|'));
    take_front(rest, 1);
    return part;
  };
  Source matrix(take_part(), kInputName);
  return parse_mtx_set(matrix, [&](std::string_view) {
    return MtxPart{std::string(take_part()), kInputName};
  });
}

void read(const std::string& bytes) {
  const ReadOptions options{.relax = bytes.size() % 4 != 0,
                            .on_warning = [](const std::string& line) {
                              require(line.starts_with(kInputName), line.c_str());
                            }};
  const bool is_set = bytes.find('|') != std::string::npos;
  check(is_set ? parse_joined_set(bytes) : parse_problem(bytes, kInputName, options));
}

}  // namespace
}  // namespace smm::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return smm::fuzz::run(data, size, smm::fuzz::read);
}
