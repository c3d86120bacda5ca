#include "cli/file_kind.hpp"

#include <sys/stat.h>

#include <cstdio>
#include <string_view>

namespace smm::cli {
namespace {

using namespace std::string_view_literals;

// Empty for a pipe, whose bytes can be read only once.
std::string first_bytes(const std::string& path, std::size_t count) {
  struct stat status {};
  if (path == "-" || stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return {};
  std::FILE* file = std::fopen(path.c_str(), "rb");
  if (file == nullptr) return {};
  std::string bytes(count, '\0');
  bytes.resize(std::fread(bytes.data(), 1, count, file));
  std::fclose(file);
  return bytes;
}

}  // namespace

FileKind kind_of_file(const std::string& path) {
  constexpr std::string_view kHdf5Signature = "\x89HDF\r\n\x1a\n";
  // Safetensors begins with the length of its JSON header in eight bytes, low byte first.
  constexpr std::string_view kSafetensorsFromFifthByte = "\0\0\0\0{"sv;

  const std::string bytes = first_bytes(path, 4 + kSafetensorsFromFifthByte.size());
  if (bytes.starts_with(kHdf5Signature)) return FileKind::dataset;
  if (bytes.ends_with(kSafetensorsFromFifthByte)) return FileKind::model;
  if (path.ends_with(".h5") || path.ends_with(".hdf5")) return FileKind::dataset;
  return path.ends_with(".safetensors") ? FileKind::model : FileKind::problem;
}

}  // namespace smm::cli
