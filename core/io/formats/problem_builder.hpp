#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/io/formats/name_index.hpp"
#include "core/io/formats/source.hpp"
#include "smm/problem.hpp"

namespace smm {

/// Collects a problem whose rows and columns have names. Every name is a view into the source.
class ProblemBuilder {
 public:
  explicit ProblemBuilder(Source& source) : source_(&source) {}

  void set_name(std::string_view name) { problem_.name = name; }
  void set_sense(Sense sense) { problem_.sense = sense; }
  void add_offset(double value) { problem_.offset += value; }

  const NameIndex& columns() const { return columns_; }
  /// The column of this name. A new one has no cost and the bounds [0, infinity).
  int column(std::string_view name);
  void add_cost(int column, double value) { problem_.cost[column] += value; }

  /// These read values as sides, and fail, at the given place, for an infinity on the wrong side.
  void set_lower(int column, double value, std::string_view at);
  void set_upper(int column, double value, std::string_view at);
  void set_row_bounds(int row, double lower, double upper, std::string_view at);
  /// Cuts the column's bounds down to [0, 1], with a warning if the file declared wider ones.
  void make_binary(int column, std::string_view at);

  bool has_lower(int column) const { return has_lower_[column]; }
  bool has_upper(int column) const { return has_upper_[column]; }
  double upper(int column) const { return problem_.upper[column]; }

  /// A row without bounds. An empty or repeated name is made unique at the end.
  int add_row(std::string_view name);
  void add_entry(int row, int column, double value) { entries_.push_back({row, column, value}); }

  /// Whether a format expects a row to name a column twice. Such entries add up either way.
  enum class Repeats { expected, suspect };
  Problem finish(Repeats repeats);

 private:
  void warn_if_replaced(int column, double old_value, double value, std::string_view at);
  std::vector<std::string> unique_row_names();

  Source* source_;
  Problem problem_;
  NameIndex columns_;
  std::vector<bool> has_lower_;
  std::vector<bool> has_upper_;
  std::vector<std::string_view> row_names_;
  std::vector<Matrix::Entry> entries_;
};

/// The most rows, and the most columns, of a problem in a file. Guards the range of int.
inline constexpr int kMaxDimension = 100'000'000;

}  // namespace smm
