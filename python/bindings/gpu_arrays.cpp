#include "gpu_arrays.hpp"

#include <fmt/core.h>
#include <pybind11/numpy.h>

#include <array>

#include "smm/error.hpp"

#ifdef SMM_WITH_CUDA
#include <dlpack/dlpack.h>
#endif

namespace smm::python {

bool is_on_gpu(py::handle object) {
  if (py::isinstance<py::array>(object) || !py::hasattr(object, "__dlpack_device__")) return false;
  const int kind = py::int_(py::tuple(object.attr("__dlpack_device__")())[0]);
  constexpr int kCuda = 2;
  constexpr int kCudaManaged = 13;
  return kind == kCuda || kind == kCudaManaged;
}

#ifdef SMM_WITH_CUDA

// The capsule is not renamed, and so releases the array itself.
GpuTable view_on_gpu(py::handle object, const char* name) {
  constexpr int kDefaultStream = 1;  // The array's owner makes it wait for what is still to write.
  const py::capsule capsule = object.attr("__dlpack__")(py::arg("stream") = kDefaultStream);
  const DLTensor& array = capsule.get_pointer<DLManagedTensor>()->dl_tensor;
  if (array.ndim != 2) {
    throw Error(fmt::format("{} must have a row for each scenario, but has the shape {}", name,
                            std::string(py::str(py::tuple(py::list(object.attr("shape")))))));
  }
  const auto [code, bits, lanes] = array.dtype;
  if (code != kDLFloat || (bits != 32 && bits != 64) || lanes != 1)
    throw Error(fmt::format("{} is on a GPU, and so must be of float32 or float64", name));
  const void* const data = static_cast<const std::byte*>(array.data) + array.byte_offset;
  Table table{static_cast<const double*>(data),
              static_cast<std::size_t>(array.shape[0]),
              static_cast<std::size_t>(array.shape[1]),
              array.strides != nullptr ? array.strides[0] : array.shape[1],
              array.strides != nullptr ? array.strides[1] : 1,
              true};
  if (bits == 32) table.data = static_cast<const float*>(data);
  return {table, capsule};
}

py::capsule to_dlpack(std::shared_ptr<Vectors> vectors) {
  struct Export {
    std::shared_ptr<Vectors> vectors;
    std::array<std::int64_t, 2> shape;
    DLManagedTensor managed{};
  };
  const std::array<std::int64_t, 2> shape{static_cast<std::int64_t>(vectors->count()),
                                          static_cast<std::int64_t>(vectors->length())};
  auto* const own = new Export{std::move(vectors), shape};
  own->managed = {
      {own->vectors->values().data(),
       {kDLCUDA, 0},
       2,
       {kDLFloat, 64, 1},
       own->shape.data(),
       nullptr,
       0},
      own,
      [](DLManagedTensor* managed) { delete static_cast<Export*>(managed->manager_ctx); }};
  // Whoever takes the array renames the capsule.
  const PyCapsule_Destructor release = [](PyObject* capsule) {
    if (PyCapsule_IsValid(capsule, "dltensor") == 0) return;
    auto* managed = static_cast<DLManagedTensor*>(PyCapsule_GetPointer(capsule, "dltensor"));
    managed->deleter(managed);
  };
  return py::capsule(&own->managed, "dltensor", release);
}

#else

GpuTable view_on_gpu(py::handle /*object*/, const char* name) {
  throw Error(fmt::format("{} is on a GPU, but this build of smm has no CUDA", name));
}

py::capsule to_dlpack(std::shared_ptr<Vectors> /*vectors*/) {
  throw Error("this build of smm has no CUDA");
}

#endif

}  // namespace smm::python
