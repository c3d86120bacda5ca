#include "keywords.hpp"

#include <deque>
#include <string>

namespace smm::python {
namespace {

namespace py = pybind11;

// It stands in front of the bound function, which is in the module that it has for `self`. Only a
// module lets pickle find a function by its name. A wrapper in Python would cost a small solve a
// tenth.
PyObject* call_with_explanation(PyObject* holder, PyObject* const* arguments, Py_ssize_t count,
                                PyObject* keywords) {
  static PyObject* const key = PyUnicode_InternFromString("bound");
  PyObject* const bound = PyDict_GetItem(PyModule_GetDict(holder), key);
  PyObject* const result = PyObject_Vectorcall(bound, arguments, count, keywords);
  if (result != nullptr || keywords == nullptr || PyErr_ExceptionMatches(PyExc_TypeError) == 0)
    return result;
  py::error_already_set original;
  try {
    py::module_::import("smm._keywords")
        .attr("check")(PyModule_GetName(holder), py::handle(bound).attr("__doc__"),
                       py::handle(keywords));
    original.restore();
  } catch (py::error_already_set& plainer) {
    plainer.restore();
  }
  return nullptr;
}

py::object with_explanation(const py::handle& bound, const std::string& title) {
  static std::deque<PyMethodDef> definitions;
  const PyMethodDef& own = *reinterpret_cast<PyCFunctionObject*>(bound.ptr())->m_ml;
  definitions.push_back(
      {own.ml_name,
       reinterpret_cast<PyCFunction>(reinterpret_cast<void (*)()>(call_with_explanation)),
       METH_FASTCALL | METH_KEYWORDS, own.ml_doc});
  const auto holder = py::reinterpret_steal<py::object>(PyModule_New(title.c_str()));
  holder.attr("bound") = bound;
  return py::reinterpret_steal<py::object>(
      PyCFunction_NewEx(&definitions.back(), holder.ptr(), bound.attr("__module__").ptr()));
}

void explain_in_methods(const py::handle& type, const std::string& type_name) {
  for (const auto [key, member] : py::dict(type.attr("__dict__"))) {
    const auto name = key.cast<std::string>();
    const bool is_constructor = name == "__init__";
    if (!PyInstanceMethod_Check(member.ptr()) || (name.starts_with('_') && !is_constructor))
      continue;
    const py::object function = with_explanation(PyInstanceMethod_GET_FUNCTION(member.ptr()),
                                                 is_constructor ? type_name : name);
    type.attr(key) = py::reinterpret_steal<py::object>(PyInstanceMethod_New(function.ptr()));
  }
}

}  // namespace

void explain_wrong_keywords(py::module_& module) {
  for (const auto [key, member] : py::dict(module.attr("__dict__").attr("copy")())) {
    const auto name = key.cast<std::string>();
    if (name.starts_with('_')) continue;
    if (PyType_Check(member.ptr())) explain_in_methods(member, name);
    if (PyCFunction_Check(member.ptr())) module.attr(key) = with_explanation(member, name);
  }
}

}  // namespace smm::python
