#include "arrays.hpp"

#include <fmt/core.h>
#include <pybind11/gil_safe_call_once.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/support/vector_kernels.hpp"
#include "smm/error.hpp"

namespace smm::python {
namespace {

using Indices = py::array_t<int, py::array::c_style | py::array::forcecast>;

// NaN is not.
bool is_within(std::span<const double> values, double limit) {
  return vector_kernels().all_within(values.data(), values.size(), limit);
}

void require_finite(std::span<const double> values, const char* name) {
  if (!is_within(values, std::numeric_limits<double>::max())) {
    throw Error(fmt::format("{} must not hold inf, NaN or None", name));
  }
}

std::vector<double> along_one_axis(const Array& array, const char* name) {
  const auto is_long = [](py::ssize_t length) { return length != 1; };
  if (std::count_if(array.shape(), array.shape() + array.ndim(), is_long) > 1) {
    throw Error(fmt::format("{} must be a vector, but has the shape {}", name, shape_of(array)));
  }
  return {array.data(), array.data() + array.size()};
}

void require_size(const std::vector<double>& values, const char* name, int size) {
  if (std::ssize(values) != size) {
    throw Error(fmt::format("{} has {} values, but needs {}", name, values.size(), size));
  }
}

int row_count(py::handle matrix, std::span<const py::ssize_t> shape, const char* name,
              int columns) {
  if (shape.size() != 2 || shape[1] != columns || shape[0] > std::numeric_limits<int>::max()) {
    throw Error(fmt::format("{} must have the shape (rows, {}), a column for each cost, but has {}",
                            name, columns, shape_of(matrix)));
  }
  return static_cast<int>(shape[0]);
}

Matrix from_scipy(py::handle object, const char* name, int columns) {
  const py::object triplets = object.attr("tocoo")();
  std::vector<py::ssize_t> shape;
  for (const py::handle length : triplets.attr("shape"))
    shape.push_back(length.cast<py::ssize_t>());
  const int rows = row_count(triplets, shape, name, columns);
  const Indices row(triplets.attr("row"));
  const Indices column(triplets.attr("col"));
  const Array value = to_array(triplets.attr("data"), name);
  std::vector<Matrix::Entry> entries(value.size());
  for (py::ssize_t k = 0; k < value.size(); ++k)
    entries[k] = {row.at(k), column.at(k), value.at(k)};
  return Matrix::sparse(rows, columns, entries);
}

Matrix from_numpy(py::handle object, const char* name, int columns) {
  const Array array = to_array(object, name);
  const bool is_empty_list = array.ndim() == 1 && array.size() == 0;
  const std::span shape(array.shape(), static_cast<std::size_t>(array.ndim()));
  const int rows = is_empty_list ? 0 : row_count(array, shape, name, columns);
  return Matrix::dense(rows, columns, {array.data(), array.data() + array.size()});
}

// The dataclasses of smm/_results.py.
struct ResultTypes {
  py::object steps;
  py::object progress;
  py::object result;
};

const ResultTypes& result_types() {
  static py::gil_safe_call_once_and_store<ResultTypes> types;
  const auto look_up = [] {
    const py::module_ module = py::module_::import("smm._results");
    return ResultTypes{module.attr("Steps"), module.attr("Progress"), module.attr("Result")};
  };
  return types.call_once_and_store_result(look_up).get_stored();
}

py::object steps_to_python(const Steps& steps) {
  return result_types().steps(steps.total, steps.feasibility, steps.fallback);
}

template <typename T>
py::object array_of(const std::vector<T>& values) {
  return py::array_t<T>(std::ssize(values), values.data());
}

py::object number_if(bool present, double value) {
  return present ? py::object(py::float_(value)) : py::none();
}

py::object array_if(bool present, std::span<const double> values) {
  return present ? to_python(values) : py::none();
}

}  // namespace

Array to_array(py::handle object, const char* name) {
  // NumPy would drop imaginary parts with no more than a warning.
  const py::array any = py::array::ensure(object);
  if (any && any.dtype().kind() != 'c') {
    if (Array array = Array::ensure(any)) return array;
  }
  throw Error(fmt::format("{} must be a rectangular array of real numbers", name));
}

std::vector<double> to_vector(py::handle object, const char* name) {
  std::vector<double> values = along_one_axis(to_array(object, name), name);
  require_finite(values, name);
  return values;
}

std::vector<double> to_vector(py::handle object, const char* name, int size) {
  std::vector<double> values = to_vector(object, name);
  require_size(values, name, size);
  return values;
}

std::vector<double> to_bounds(py::handle object, const char* name, int size, double absent) {
  const auto filled = [size](double value) { return std::vector<double>(size, value); };
  if (object.is_none()) return filled(absent);
  const Array array = to_array(object, name);
  std::vector<double> values = along_one_axis(array, name);
  py::object items;
  const bool has_nan = !is_within(values, kInfinity);
  for (std::size_t i = 0; has_nan && i < values.size(); ++i) {
    if (!std::isnan(values[i])) continue;
    if (!items) items = py::array::ensure(object).attr("ravel")();
    if (!items[py::int_(i)].is_none()) {
      throw Error(fmt::format("{} holds NaN; for no bound, give None or inf", name));
    }
    values[i] = absent;
  }
  if (array.ndim() == 0) return filled(values.front());
  require_size(values, name, size);
  return values;
}

Matrix to_matrix(py::handle object, const char* name, int columns) {
  if (object.is_none()) return Matrix::dense(0, columns, {});
  const bool is_sparse = !py::isinstance<py::array>(object) && py::hasattr(object, "tocoo");
  Matrix matrix = is_sparse ? from_scipy(object, name, columns) : from_numpy(object, name, columns);
  require_finite(matrix.values(), name);
  return matrix;
}

std::vector<int> to_indices(py::handle object, const char* name) {
  const py::array any = py::array::ensure(object);
  const bool is_whole = any && (any.dtype().kind() == 'i' || any.dtype().kind() == 'u');
  if (!any || (!is_whole && any.size() > 0))
    throw Error(fmt::format(
        "{} must be a list or array of integers; for a mask, use numpy.flatnonzero", name));
  std::vector<int> indices;
  for (const double index : to_vector(any, name)) {
    if (std::abs(index) > std::numeric_limits<int>::max())
      throw Error(fmt::format("the index {:.0f} is out of range", index));
    indices.push_back(static_cast<int>(index));
  }
  return indices;
}

py::object to_python(std::span<const double> values) {
  Array array(std::ssize(values));
  std::copy(values.begin(), values.end(), array.mutable_data());
  return array;
}

py::object to_read_only(std::span<const double> values) {
  py::object copy = to_python(values);
  copy.attr("setflags")(py::arg("write") = false);
  return copy;
}

py::object to_read_only(const Matrix& matrix) {
  const py::tuple shape = py::make_tuple(matrix.rows(), matrix.columns());
  const py::object values = to_read_only(matrix.values());
  if (matrix.is_dense()) return values.attr("reshape")(shape);
  Indices columns(std::ssize(matrix.values()));
  py::array_t<py::ssize_t> starts(matrix.rows() + py::ssize_t{1});
  starts.mutable_at(0) = 0;
  for (int i = 0; i < matrix.rows(); ++i) {
    const Matrix::Row row = matrix.row(i);
    std::copy_n(row.columns, row.values.size(), columns.mutable_data() + starts.at(i));
    starts.mutable_at(i + 1) = starts.at(i) + std::ssize(row.values);
  }
  return py::module_::import("smm._read_only_csr")
      .attr("read_only_csr")(py::make_tuple(values, columns, starts), shape);
}

py::object to_python(const Result& result, std::span<const double> activities) {
  const bool optimal = result.status == Status::optimal;
  const bool feasible = optimal || !result.x.empty();
  return result_types().result(
      to_string(result.status), feasible, number_if(feasible, result.objective),
      array_if(feasible, result.x), array_if(optimal, result.duals),
      array_if(optimal, result.reduced_costs),
      array_if(result.status == Status::infeasible, result.farkas),
      array_if(result.status == Status::unbounded, result.ray), steps_to_python(result.steps),
      result.seconds, py::cast(result.basis, py::return_value_policy::copy),
      to_string(result.start), result.looks, result.scored_steps,
      number_if(feasible, result.violation), result.method, array_if(feasible, activities));
}

py::object to_python(const Progress& progress) {
  return result_types().progress(steps_to_python(progress.steps), to_python(progress.x),
                                 progress.objective, progress.feasible, progress.active);
}

py::object to_python(const Conflict& conflict) {
  return py::module_::import("smm._results")
      .attr("Conflict")(to_string(conflict.status), array_of(conflict.rows),
                        array_of(conflict.columns), array_of(conflict.row_sides),
                        array_of(conflict.column_sides), conflict.is_irreducible);
}

py::object to_python(const Ranging& ranging) {
  return py::module_::import("smm._results")
      .attr("Ranging")(array_of(ranging.cost_lower), array_of(ranging.cost_upper),
                       array_of(ranging.side_lower), array_of(ranging.side_upper));
}

void append_entries(const Matrix& matrix, int first_row, std::vector<Matrix::Entry>& entries) {
  for (int i = 0; i < matrix.rows(); ++i) {
    const Matrix::Row row = matrix.row(i);
    for (std::size_t k = 0; k < row.values.size(); ++k) {
      if (row.values[k] != 0.0) entries.push_back({first_row + i, row.column(k), row.values[k]});
    }
  }
}

}  // namespace smm::python
