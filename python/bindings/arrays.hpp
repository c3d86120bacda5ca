// Between Python's arrays and the library's. Each function needs the GIL, and throws Error with
// the argument's `name`.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <span>
#include <string>
#include <vector>

#include "smm/matrix.hpp"
#include "smm/solver.hpp"

namespace smm::python {

namespace py = pybind11;

using Array = py::array_t<double, py::array::c_style | py::array::forcecast>;

inline std::string shape_of(py::handle array) { return py::str(array.attr("shape")); }

/// Whatever NumPy can read as real numbers. None becomes NaN.
Array to_array(py::handle object, const char* name);

/// Finite numbers along one axis; other axes of length 1 do not count.
std::vector<double> to_vector(py::handle object, const char* name);
std::vector<double> to_vector(py::handle object, const char* name, int size);

/// One side's bounds. A single value holds for all; None, alone or in a list, means `absent`.
std::vector<double> to_bounds(py::handle object, const char* name, int size, double absent);

/// A two-dimensional array or a SciPy sparse matrix, with finite entries. None has no rows.
Matrix to_matrix(py::handle object, const char* name, int columns);

/// Whole numbers, or one of them. A mask of booleans is refused.
std::vector<int> to_indices(py::handle object, const char* name);

/// A copy.
py::object to_python(std::span<const double> values);
py::object to_python(const Result& result, std::span<const double> activities);
py::object to_python(const Progress& progress);
py::object to_python(const Conflict& conflict);
py::object to_python(const Ranging& ranging);

/// A copy that refuses changes, which would be lost without a word.
py::object to_read_only(std::span<const double> values);
py::object to_read_only(const Matrix& matrix);

/// The stored coefficients that are not zero, with `first_row` added to their rows.
void append_entries(const Matrix& matrix, int first_row, std::vector<Matrix::Entry>& entries);

}  // namespace smm::python
