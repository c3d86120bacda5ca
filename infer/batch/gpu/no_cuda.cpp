#ifndef SMM_WITH_CUDA
#include "infer/batch/gpu/gpu.hpp"
#include "smm/error.hpp"

namespace smm::gpu {

std::shared_ptr<Gpu> open_cuda() {
  throw Error(
      "the device \"cuda\" needs a build with CUDA, and this has none; build smm again where nvcc "
      "is on the PATH");
}

}  // namespace smm::gpu
#endif
