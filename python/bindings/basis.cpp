#include "basis.hpp"

#include <fmt/core.h>
#include <pybind11/operators.h>

#include <utility>

#include "arrays.hpp"
#include "pickling.hpp"
#include "smm/error.hpp"

namespace smm::python {
namespace {

using namespace pybind11::literals;

std::vector<std::int8_t> to_sides(py::handle object, const char* name) {
  const std::vector<double> values = to_vector(object, name);
  std::vector<std::int8_t> sides(values.size());
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (values[k] != -1.0 && values[k] != 0.0 && values[k] != 1.0)
      throw Error(fmt::format("{}[{}] is {}: it must be -1, 0 or 1", name, k, values[k]));
    sides[k] = static_cast<std::int8_t>(values[k]);
  }
  return sides;
}

}  // namespace

Basis to_basis(py::handle columns, py::handle rows) {
  return {to_sides(columns, "basis.columns"), to_sides(rows, "basis.rows")};
}

void bind_basis(py::module_& module) {
  py::class_<Basis> type(module, "Basis",
                         "The bounds and rows that a point rests on: -1 at the lower side, 1 at "
                         "the upper, 0 otherwise. Its arrays may be edited in place.");
  type.def(py::init(&to_basis), "columns"_a, "rows"_a);
  for (const auto& [name, member] :
       {std::pair{"columns", &Basis::columns}, std::pair{"rows", &Basis::rows}}) {
    // The view keeps its basis alive, and nothing changes the sizes.
    type.def_property_readonly(name, [vector = member](const py::object& self) {
      std::vector<std::int8_t>& sides = self.cast<Basis&>().*vector;
      return py::array_t<std::int8_t>(std::ssize(sides), sides.data(), self);
    });
  }
  type.def(py::self == py::self);  // NOLINT(misc-redundant-expression): pybind11's notation.
  type.def("__repr__", [](const py::object& self) {
    return py::str("Basis(columns={!r}, rows={!r})")
        .format(self.attr("columns"), self.attr("rows"));
  });
  allow_pickling(type);
}

}  // namespace smm::python
