#include "core/io/formats/mtx.hpp"

#include <charconv>
#include <cstdint>
#include <optional>

#include "core/io/formats/assemble.hpp"
#include "core/io/formats/numbers.hpp"
#include "core/io/formats/problem_builder.hpp"
#include "core/io/formats/words.hpp"

namespace smm {
namespace {

// The lines of a Matrix Market file, after its line of sizes.
class MtxLines {
 public:
  explicit MtxLines(const Source& source) : source_(&source), rest_(source.text()) {
    header_ = next_line();
    if (header_.empty()) source.fail(source.end(), "the file is empty");
    std::string_view words = header_;
    rows_ = take_size(words, kMaxDimension);
    columns_ = take_size(words, kMaxDimension);
    is_array_ = words.empty();
    count_ = is_array_ ? rows_ * columns_ : take_size(words, INT64_MAX);
    if (!words.empty()) fail_header();
    check_banner();
  }

  std::string_view header() const { return header_; }
  int rows() const { return static_cast<int>(rows_); }
  int columns() const { return static_cast<int>(columns_); }
  /// Whether all values are given, column after column, rather than entries.
  bool is_array() const { return is_array_; }

  /// The next line of data; empty once as many were read as the header declares.
  std::string_view next() {
    const std::string_view line = next_line();
    if (line.empty() && taken_ < count_) {
      source_->fail(source_->end(), "the file is incomplete: it ends after {} of {} values", taken_,
                    count_);
    }
    if (!line.empty() && taken_++ == count_) {
      source_->fail(line, "more values than the {} that line {} declares", count_,
                    source_->line_of(header_));
    }
    return line;
  }

 private:
  std::string_view next_line() {
    while (!rest_.empty()) {
      const std::string_view line = take_line(rest_);
      const std::string_view data = trim(line.substr(0, line.find('%')));
      if (!data.empty()) return data;
    }
    return {};
  }

  std::int64_t take_size(std::string_view& words, std::int64_t limit) const {
    const std::string_view word = take_word(words);
    std::int64_t size = 0;
    const auto [stop, error] = std::from_chars(word.data(), word.data() + word.size(), size);
    if (error != std::errc() || stop != word.data() + word.size() || size < 0) fail_header();
    if (size > limit) source_->fail(word, "the size {} is past the limit of {}", size, limit);
    return size;
  }

  // Any other kind leaves out values or entries, and would be misread.
  void check_banner() const {
    std::string_view text = trim_front(source_->text());
    std::string_view banner = take_line(text);
    if (!is_keyword(take_word(banner), "%%matrixmarket")) return;
    for (auto word = take_word(banner); !word.empty(); word = take_word(banner)) {
      const bool is_mirrored = is_keyword(word, "symmetric", "skew-symmetric", "hermitian");
      if (is_keyword(word, "complex", "pattern") || (is_mirrored && rows_ * columns_ > 1)) {
        source_->fail(word, "a {} matrix is not supported; write it as \"real general\"", word);
      }
    }
  }

  [[noreturn]] void fail_header() const {
    source_->fail(header_, R"(expected "rows columns entries" or "length 1" but found {})",
                  quote(header_));
  }

  const Source* source_;
  std::string_view rest_;
  std::string_view header_;
  std::int64_t rows_ = 0;
  std::int64_t columns_ = 0;
  std::int64_t count_ = 0;
  std::int64_t taken_ = 0;
  bool is_array_ = false;
};

int read_index(const Source& source, std::string_view word, int count, std::string_view what) {
  const double index = read_number(source, word);
  if (index < 1 || index > count || index != static_cast<int>(index)) {
    source.fail(word, "{} {} is not one of 1 to {}", what, quote(word), count);
  }
  return static_cast<int>(index) - 1;
}

std::vector<Matrix::Entry> read_entries(const Source& source, MtxLines& lines) {
  std::vector<Matrix::Entry> entries;
  for (auto line = lines.next(); !line.empty(); line = lines.next()) {
    if (lines.is_array()) {
      entries.push_back({static_cast<int>(entries.size() % lines.rows()),
                         static_cast<int>(entries.size() / lines.rows()),
                         read_finite(source, line)});
      continue;
    }
    std::string_view rest = line;
    const std::string_view row = take_word(rest);
    const std::string_view column = take_word(rest);
    const std::string_view value = take_word(rest);
    if (value.empty() || !rest.empty()) {
      source.fail(line, "expected \"row column value\" but found {}", quote(line));
    }
    entries.push_back({read_index(source, row, lines.rows(), "row"),
                       read_index(source, column, lines.columns(), "column"),
                       read_finite(source, value)});
  }
  return entries;
}

// What a vector must be like.
struct Demands {
  std::optional<int> length;
  bool holds_sides = false;
  bool allows_minus_infinity = true;
  bool allows_plus_infinity = true;
};

std::vector<double> read_vector(Source source, Demands demands) {
  MtxLines lines(source);
  if (!lines.is_array() || (lines.rows() != 1 && lines.columns() != 1)) {
    source.fail(lines.header(), "expected a vector's \"length 1\" but found {}",
                quote(lines.header()));
  }
  const int length = lines.rows() * lines.columns();
  if (demands.length && length != *demands.length) {
    source.fail(lines.header(), "the vector has {} values, but the matrix needs {}", length,
                *demands.length);
  }
  std::vector<double> values;
  for (auto line = lines.next(); !line.empty(); line = lines.next()) {
    double value = read_number(source, line);
    if (demands.holds_sides) value = as_side(source, value, line);
    if ((value == -kInfinity && !demands.allows_minus_infinity) ||
        (value == kInfinity && !demands.allows_plus_infinity)) {
      source.fail(line, "{} is infinite ({} or more), which this value may not be", quote(line),
                  demands.holds_sides ? "1e20" : "1e30");
    }
    values.push_back(value);
  }
  return values;
}

}  // namespace

std::vector<double> parse_mtx_vector(std::string_view text, std::string_view name) {
  return read_vector(Source(text, name), {});
}

Problem parse_mtx_set(Source& matrix, const std::function<MtxPart(std::string_view)>& load) {
  MtxLines lines(matrix);
  if (lines.columns() == 0) matrix.fail(lines.header(), "the problem has no variables");
  const std::vector<Matrix::Entry> entries = read_entries(matrix, lines);
  const auto read_part = [&](std::string_view suffix, Demands demands) {
    const MtxPart part = load(suffix);
    return read_vector(Source(part.text, part.name, matrix), demands);
  };
  // The vectors come first: they prove the sizes before memory is spent on them.
  Problem problem;
  problem.row_lower = read_part("_b", {lines.rows(), true, false, false});
  problem.row_upper = problem.row_lower;
  problem.cost = read_part("_c", {lines.columns(), false, false, false});
  problem.lower = read_part("_lo", {lines.columns(), true, true, false});
  problem.upper = read_part("_hi", {lines.columns(), true, false, true});
  problem.matrix = assemble(lines.rows(), lines.columns(), entries);
  if (const auto repeat = first_repeat(problem.matrix, entries)) {
    matrix.warn(lines.header(), "entry ({}, {}) is given several times; all such repeats add up",
                entries[*repeat].row + 1, entries[*repeat].column + 1);
  }
  for (int i = 1; i <= lines.rows(); ++i) problem.row_names.push_back(fmt::format("r{}", i));
  for (int j = 1; j <= lines.columns(); ++j) problem.column_names.push_back(fmt::format("x{}", j));
  return problem;
}

}  // namespace smm
