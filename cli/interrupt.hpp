#pragma once

namespace smm::cli {

/// From now on Ctrl-C only makes interrupted() true. Pressed again a second or more later, it
/// ends the process as usual.
void catch_interrupt();

bool interrupted();

}  // namespace smm::cli
