// From Python's arrays of scenarios to the library's tables.
#pragma once

#include <fmt/core.h>

#include <limits>
#include <vector>

#include "arrays.hpp"
#include "gpu_arrays.hpp"
#include "smm/error.hpp"

namespace smm::python {

/// As Python gave them.
struct TableArguments {
  py::handle cost;
  py::handle row_lower;
  py::handle row_upper;
  py::handle lower;
  py::handle upper;
  py::handle rows;
  py::handle columns;
};

/// Views of the arrays, and what keeps them alive.
class Tables {
 public:
  explicit Tables(const TableArguments& given) {
    tables_.cost = view(given.cost, "c", std::numeric_limits<double>::quiet_NaN());
    tables_.row_lower = view(given.row_lower, "row_lower", -kInfinity);
    tables_.row_upper = view(given.row_upper, "row_upper", kInfinity);
    tables_.lower = view(given.lower, "lower", -kInfinity);
    tables_.upper = view(given.upper, "upper", kInfinity);
    tables_.rows = rows_ = indices(given.rows, "rows", {&tables_.row_lower, &tables_.row_upper});
    tables_.columns = columns_ =
        indices(given.columns, "columns", {&tables_.cost, &tables_.lower, &tables_.upper});
  }

  const ScenarioTables& get() const { return tables_; }
  /// The last of the arrays that is on a GPU; null if none is.
  py::handle on_gpu() const { return on_gpu_; }

 private:
  template <typename Number>
  static bool can_view(const py::array& array) {
    return py::isinstance<py::array_t<Number>>(array) &&
           (array.flags() & py::detail::npy_api::NPY_ARRAY_ALIGNED_) != 0;
  }

  // Floats and doubles are read where they are, with any strides. None in a list means `absent`.
  Table view(py::handle object, const char* name, double absent) {
    if (object.is_none()) return {};
    if (is_on_gpu(object)) {
      const auto [table, owner] = view_on_gpu(on_gpu_ = object, name);
      owners_.push_back(owner);
      return table;
    }
    py::array array = py::array::ensure(object);
    if (array && array.dtype().kind() == 'O') {
      const py::module_ numpy = py::module_::import("numpy");
      array = numpy.attr("where")(numpy.attr("equal")(array, py::none()), absent, array);
    }
    if (!array || !(can_view<double>(array) || can_view<float>(array)))
      array = to_array(array ? array : object, name).attr("copy")();
    if (array.ndim() != 2) {
      throw Error(fmt::format("{} must have a row for each scenario, but has the shape {}", name,
                              shape_of(array)));
    }
    owners_.push_back(array);
    Table table{static_cast<const double*>(array.data()), static_cast<std::size_t>(array.shape(0)),
                static_cast<std::size_t>(array.shape(1)), array.strides(0) / array.itemsize(),
                array.strides(1) / array.itemsize()};
    if (can_view<float>(array)) table.data = static_cast<const float*>(array.data());
    return table;
  }

  // The library sees only their number, so their shape is tested here.
  static std::vector<int> indices(py::handle object, const char* name,
                                  std::initializer_list<const Table*> tables) {
    if (object.is_none()) return {};
    if (is_on_gpu(object))
      throw Error(fmt::format("{} is on a GPU, but indices must be on the host", name));
    py::array array = py::array::ensure(object);
    std::vector<int> listed = to_indices(array ? py::handle(array.attr("ravel")()) : object, name);
    const std::size_t width = array.ndim() == 0 ? 1 : array.shape(array.ndim() - 1);
    for (const Table* table : tables) {
      const bool fits = width > 0 && width == table->columns && array.ndim() <= 2 &&
                        (array.ndim() < 2 || std::cmp_equal(array.shape(0), table->rows));
      if (table->data.index() == 0 || fits) continue;
      throw Error(
          fmt::format("{0} has the shape {1}, but beside values of the shape ({2}, {3}) it must "
                      "have ({3},) or ({2}, {3}), and not be empty",
                      name, shape_of(array), table->rows, table->columns));
    }
    return listed;
  }

  std::vector<py::object> owners_;
  py::handle on_gpu_;
  std::vector<int> rows_;
  std::vector<int> columns_;
  ScenarioTables tables_;
};

}  // namespace smm::python
