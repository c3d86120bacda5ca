#include "datasets/apex_samples.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "smm/error.hpp"

namespace smm {
namespace {

void append(std::span<const double> values, std::vector<float>& to, double factor = 1.0) {
  for (const double value : values) to.push_back(static_cast<float>(factor * value));
}

std::vector<double> part_of(std::span<const float> values, std::size_t first, std::size_t count) {
  const std::span<const float> part = values.subspan(first, count);
  return {part.begin(), part.end()};
}

template <typename Number>
StoredArray flat(std::vector<Number>& values) {
  return {{values.size()}, std::move(values)};
}

std::string prefix_of(ApexRounds rounds) {
  return rounds == ApexRounds::late ? "apex_late_" : "apex_";
}

}  // namespace

ApexSamples::ApexSamples(const ArrayReader& file, ApexRounds rounds) {
  const std::string prefix = prefix_of(rounds);
  if (!file.has(prefix + "shapes")) {
    throw Error(fmt::format("{0}: it has no problems for [{1}]; generate it with an [{1}] table",
                            file.path(), rounds == ApexRounds::late ? "apex.late" : "apex"));
  }
  shapes_ = file.read<std::int32_t>(prefix + "shapes");
  matrices_ = file.read<float>(prefix + "matrices");
  costs_ = file.read<float>(prefix + "costs");
  optima_ = file.read<float>(prefix + "optima");
  lower_ = file.read<float>(prefix + "lower");
  upper_ = file.read<float>(prefix + "upper");
  sides_ = file.read<std::int8_t>(prefix + "sides");
  bool agree = shapes_.size() % 2 == 0 && shapes_.size() > 2;
  for (std::size_t k = 0; agree && k < shapes_.size(); k += 2) {
    count(shapes_[k], shapes_[k + 1]);
    agree = std::min(shapes_[k], shapes_[k + 1]) > 0 && starts_.back().entry <= matrices_.size();
  }
  const Start& end = starts_.back();
  if (!agree || matrices_.size() != end.entry || costs_.size() != end.column ||
      optima_.size() != end.column || lower_.size() != end.wall || upper_.size() != end.wall ||
      sides_.size() != end.wall)
    throw Error(fmt::format("{0}: the arrays {1}* do not hold two or more problems of {1}shapes",
                            file.path(), prefix));
}

void ApexSamples::count(int rows, int columns) {
  const Start last = starts_.back();
  starts_.push_back({last.entry + std::size_t{1} * rows * columns, last.column + columns,
                     last.wall + rows + columns});
}

void ApexSamples::add(const ApexSample& sample) {
  const Problem& problem = sample.problem;
  count(problem.matrix.rows(), problem.matrix.columns());
  shapes_.insert(shapes_.end(), {problem.matrix.rows(), problem.matrix.columns()});
  append(problem.matrix.values(), matrices_);
  append(problem.cost, costs_, problem.sense == Sense::minimize ? 1.0 : -1.0);
  append(sample.x, optima_);
  append(problem.lower, lower_);
  append(problem.row_lower, lower_);
  append(problem.upper, upper_);
  append(problem.row_upper, upper_);
  sides_.insert(sides_.end(), sample.sides.begin(), sample.sides.end());
}

ApexSample ApexSamples::at(int index) const {
  const Start& start = starts_[index];
  const int rows = shapes_[std::size_t{2} * index];
  const int columns = shapes_[std::size_t{2} * index + 1];
  ApexSample sample;
  Problem& problem = sample.problem;
  problem.matrix = Matrix::dense(rows, columns,
                                 part_of(matrices_, start.entry, std::size_t{1} * rows * columns));
  problem.cost = part_of(costs_, start.column, columns);
  problem.lower = part_of(lower_, start.wall, columns);
  problem.upper = part_of(upper_, start.wall, columns);
  problem.row_lower = part_of(lower_, start.wall + columns, rows);
  problem.row_upper = part_of(upper_, start.wall + columns, rows);
  sample.x = part_of(optima_, start.column, columns);
  sample.sides.assign(&sides_[start.wall], &sides_[start.wall] + rows + columns);
  return sample;
}

void ApexSamples::add_to(Fingerprint& fingerprint) const {
  fingerprint.add<std::int32_t>(shapes_);
  for (const std::vector<float>* values : {&matrices_, &costs_, &optima_, &lower_, &upper_})
    fingerprint.add<float>(*values);
  fingerprint.add<std::int8_t>(sides_);
}

Arrays ApexSamples::take_arrays(ApexRounds rounds) {
  const std::string prefix = prefix_of(rounds);
  Arrays arrays;
  arrays[prefix + "shapes"] = {{shapes_.size() / 2, 2}, shapes_};
  arrays[prefix + "matrices"] = flat(matrices_);
  arrays[prefix + "costs"] = flat(costs_);
  arrays[prefix + "optima"] = flat(optima_);
  arrays[prefix + "lower"] = flat(lower_);
  arrays[prefix + "upper"] = flat(upper_);
  arrays[prefix + "sides"] = flat(sides_);
  *this = {};
  return arrays;
}

}  // namespace smm
