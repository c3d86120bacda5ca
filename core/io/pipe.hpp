// Waiting for pipes and terminals in a way that a StopScope can end.
#pragma once

#include <string>
#include <string_view>

namespace smm {

bool is_pipe(const std::string& path);

/// Returns once a read would not block.
void wait_for_input(int descriptor);

/// Waits for a reader, and hands it the bytes. Throws Error.
void write_to_pipe(const std::string& path, std::string_view bytes);

}  // namespace smm
