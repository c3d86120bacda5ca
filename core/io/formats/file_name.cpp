#include "core/io/formats/file_name.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "core/io/formats/words.hpp"

namespace smm {
namespace {

std::string_view extension_of(std::string_view path) {
  const std::size_t dot = path.find_last_of("./");
  return dot != std::string_view::npos && path[dot] == '.' ? path.substr(dot) : "";
}

}  // namespace

FileName::FileName(std::string_view path) : stem(path) {
  if (is_keyword(extension_of(stem), ".gz")) stem.remove_suffix(extension_of(stem).size());
  extension = extension_of(stem);
  stem.remove_suffix(extension.size());
  if (is_keyword(extension, ".mps")) format = Format::mps;
  if (is_keyword(extension, ".lp")) format = Format::lp;
  if (is_keyword(extension, ".mtx")) format = Format::mtx;
}

std::string mtx_part_path(std::string_view matrix_path, std::string_view part) {
  const FileName name(matrix_path);
  std::string path = fmt::format("{}{}{}", name.stem, part, name.extension);
  if (::access(path.c_str(), F_OK) != 0 && ::access((path + ".gz").c_str(), F_OK) == 0) {
    path += ".gz";
  }
  return path;
}

}  // namespace smm
