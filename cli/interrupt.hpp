// An interrupt is SIGINT (Ctrl-C), SIGTERM or SIGHUP. What nohup or a shell's & shields a process
// from is none.
#pragma once

namespace smm::cli {

/// From now on an interrupt only makes interrupted() true. Another, a second or more later, ends
/// the process as usual.
void catch_interrupt();

/// For work with nothing to save: an interrupt writes this literal to standard error, and ends the
/// process.
void end_at_interrupt(const char* last_words);

bool interrupted();

/// Ends the process by the signal that was caught, if any, so that a calling script stops too.
void pass_on_interrupt();

}  // namespace smm::cli
