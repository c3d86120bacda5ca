#include "core/io/formats/problem_builder.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/io/formats/assemble.hpp"
#include "core/io/formats/numbers.hpp"

namespace smm {

int ProblemBuilder::column(std::string_view name) {
  const int known = columns_.find(name);
  if (known != NameIndex::kAbsent) return known;
  if (columns_.size() == kMaxDimension) {
    source_->fail(name, "more columns than the limit of {}", kMaxDimension);
  }
  problem_.cost.push_back(0.0);
  problem_.lower.push_back(0.0);
  problem_.upper.push_back(kInfinity);
  has_lower_.push_back(false);
  has_upper_.push_back(false);
  return columns_.add(name);
}

void ProblemBuilder::set_lower(int column, double value, std::string_view at) {
  value = as_side(*source_, value, at);
  if (value == kInfinity) {
    source_->fail(at, "the lower bound of {} is +infinity (1e20 or more)", quote(columns_[column]));
  }
  if (has_lower_[column]) warn_if_replaced(column, problem_.lower[column], value, at);
  has_lower_[column] = true;
  problem_.lower[column] = value;
}

void ProblemBuilder::set_upper(int column, double value, std::string_view at) {
  value = as_side(*source_, value, at);
  if (value == -kInfinity) {
    source_->fail(at, "the upper bound of {} is -infinity (-1e20 or less)",
                  quote(columns_[column]));
  }
  if (has_upper_[column]) warn_if_replaced(column, problem_.upper[column], value, at);
  has_upper_[column] = true;
  problem_.upper[column] = value;
}

void ProblemBuilder::make_binary(int column, std::string_view at) {
  if (problem_.lower[column] < 0 || (has_upper_[column] && problem_.upper[column] > 1)) {
    source_->warn(at, "{} is binary, so its declared bounds [{}, {}] are cut down to [0, 1]",
                  quote(columns_[column]), problem_.lower[column], problem_.upper[column]);
  }
  problem_.lower[column] = std::max(problem_.lower[column], 0.0);
  problem_.upper[column] = std::min(problem_.upper[column], 1.0);
  has_lower_[column] = true;
  has_upper_[column] = true;
}

void ProblemBuilder::warn_if_replaced(int column, double old_value, double value,
                                      std::string_view at) {
  if (std::isinf(old_value) || old_value == value) return;
  source_->warn(at, "the bound {} of {} is replaced by {}", old_value, quote(columns_[column]),
                value);
}

int ProblemBuilder::add_row(std::string_view name) {
  const auto row = static_cast<int>(row_names_.size());
  if (row == kMaxDimension) source_->fail(name, "more rows than the limit of {}", kMaxDimension);
  row_names_.push_back(name);
  problem_.row_lower.push_back(-kInfinity);
  problem_.row_upper.push_back(kInfinity);
  return row;
}

void ProblemBuilder::set_row_bounds(int row, double lower, double upper, std::string_view at) {
  lower = as_side(*source_, lower, at);
  upper = as_side(*source_, upper, at);
  if (lower == kInfinity || upper == -kInfinity) {
    source_->fail(at, "no point can meet this infinite right-hand side (1e20 or more)");
  }
  problem_.row_lower[row] = lower;
  problem_.row_upper[row] = upper;
}

// A made name ends in the row's number, so it can clash only with a name from the file.
std::vector<std::string> ProblemBuilder::unique_row_names() {
  std::vector<std::string> names(row_names_.size());
  NameIndex taken;
  for (std::size_t row = 0; row < names.size(); ++row) {
    if (row_names_[row].empty() || taken.contains(row_names_[row])) continue;
    taken.add(row_names_[row]);
    names[row] = row_names_[row];
  }
  for (std::size_t row = 0; row < names.size(); ++row) {
    if (!names[row].empty()) continue;
    const std::string_view given = row_names_[row];
    names[row] = fmt::format("{}{}{}", given, given.empty() ? "r" : "_", row + 1);
    while (taken.contains(names[row])) names[row] += '_';
    if (given.empty()) continue;
    source_->warn(given, "an earlier row is named {} too; this one becomes {}", quote(given),
                  quote(names[row]));
  }
  return names;
}

Problem ProblemBuilder::finish(Repeats repeats) {
  if (columns_.size() == 0) source_->fail(source_->end(), "the problem has no variables");
  problem_.matrix = assemble(static_cast<int>(row_names_.size()), columns_.size(), entries_);
  if (repeats == Repeats::suspect) {
    if (const auto repeat = first_repeat(problem_.matrix, entries_)) {
      const std::string_view name = columns_[entries_[*repeat].column];
      source_->warn(name, "column {} has several entries in row {}; all such repeats add up",
                    quote(name), quote(row_names_[entries_[*repeat].row]));
    }
  }
  problem_.row_names = unique_row_names();
  problem_.column_names.reserve(problem_.cost.size());
  for (int j = 0; j < columns_.size(); ++j) problem_.column_names.emplace_back(columns_[j]);
  return std::move(problem_);
}

}  // namespace smm
