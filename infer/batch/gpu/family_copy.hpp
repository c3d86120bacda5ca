#pragma once

#include "core/simplex/family/core.hpp"
#include "infer/batch/centre.hpp"
#include "infer/batch/gpu/buffers.hpp"

namespace smm::gpu {

/// A centre and a core in the GPU's memory.
class FamilyCopy {
 public:
  /// Sends whichever of the two is new.
  void update(Gpu& gpu, std::shared_ptr<const Centre> centre, std::shared_ptr<const Core> core);

  /// A job on them without its scenarios and its memory, for walks of about so many steps.
  Job lay_out(double usual_steps) const;

 private:
  std::shared_ptr<const Centre> centre_;
  std::shared_ptr<const Core> core_;
  Buffer of_centre_;
  Buffer of_core_;
  int centre_places_ = 0;
  int core_places_ = 0;
  Job job_{};
};

}  // namespace smm::gpu
