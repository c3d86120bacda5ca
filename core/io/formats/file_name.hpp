#pragma once

#include <string>
#include <string_view>

namespace smm {

enum class Format { unknown, mps, lp, mtx };

/// A path cut before its format's extension: "plans/a.mps.gz" is "plans/a" and ".mps".
struct FileName {
  explicit FileName(std::string_view path);

  std::string_view stem;
  std::string_view extension;
  Format format = Format::unknown;
};

/// The path of an MTX set's part, such as "_b", gzipped or not; the plain one if neither exists.
std::string mtx_part_path(std::string_view matrix_path, std::string_view part);

}  // namespace smm
