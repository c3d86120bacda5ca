// The one list of a dataset's arrays, and what works on all of them alike.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <numeric>
#include <vector>

#include "datasets/header.hpp"
#include "datasets/samples.hpp"

namespace smm {

/// Which arrays a reader wants.
enum class Columns {
  numbers,   ///< problems, steps, dimensions and active_rows.
  training,  ///< Those, and all images, labels and cosines.
  all,       ///< Those, and points and directions.
};

/// One array of a dataset, with its place in Samples.
template <typename T>
struct Column {
  const char* name;
  std::vector<T> Samples::*values;
  std::initializer_list<int> shape;  ///< Of one sample. It lives only as long as the visit.

  std::size_t per_sample() const {
    return std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies<>());
  }
};

template <typename Visit>
void for_each_column(const DatasetHeader& header, Columns wanted, const Visit& visit) {
  const SampleShape shape = shape_of(header.field);
  visit(Column<std::uint64_t>{"problems", &Samples::problems, {}});
  visit(Column<std::int32_t>{"steps", &Samples::steps, {}});
  visit(Column<std::int32_t>{"dimensions", &Samples::dimensions, {}});
  visit(Column<std::int32_t>{"active_rows", &Samples::active_rows, {}});
  if (wanted == Columns::numbers) return;
  visit(Column<float>{"images", &Samples::images, {shape.views, shape.inputs}});
  visit(Column<float>{"labels", &Samples::labels, {shape.labels}});
  if (shape.cosine_rows > 0) {
    visit(Column<float>{"cosines", &Samples::cosines, {shape.cosine_rows, shape.cosine_columns}});
  }
  if (wanted == Columns::training) return;
  visit(Column<double>{"points", &Samples::points, {header.width}});
  visit(Column<float>{"directions", &Samples::directions, {header.width}});
}

std::size_t bytes_per_sample(const DatasetHeader& header, Columns wanted);

/// How many samples are stored together, and best read together.
std::size_t samples_per_block(const DatasetHeader& header);

/// Empties the arrays and keeps their memory.
void clear(Samples& samples);

/// Appends `count` samples of `from`, in every array.
void append_samples(const DatasetHeader& header, const Samples& from, std::size_t first,
                    std::size_t count, Samples& to);

}  // namespace smm
