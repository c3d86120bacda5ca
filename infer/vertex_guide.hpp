#pragma once

#include "core/surface/vertex/vertex.hpp"

namespace smm {

/// The working form of a Guide in the walks between vertices. Without one they follow the edge
/// rule: the candidate of greatest merit, which there is also the exact rule.
class VertexSteering {
 public:
  /// The lane of a candidate that has merit, or -1 if the guide has nothing usable.
  virtual int choose(const Vertex& vertex, const Candidates& candidates, int best,
                     bool is_dual) = 0;

 protected:
  ~VertexSteering() = default;
};

}  // namespace smm
