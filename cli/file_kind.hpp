#pragma once

#include <string>

namespace smm::cli {

enum class FileKind { problem, model, dataset };

/// By the first bytes, or else by the name, so that a damaged file meets the right reader.
FileKind kind_of_file(const std::string& path);

}  // namespace smm::cli
