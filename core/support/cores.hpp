#pragma once

namespace smm {

/// The cores that this thread's affinity allows now.
int usable_cores();

}  // namespace smm
