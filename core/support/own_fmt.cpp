// Debian has no static fmt, and the shared one would slow the start of smm and tie a wheel to its
// version. All our formatting ends in fmt::vformat, so with that compiled here, once, the linker
// drops the shared library.
#ifndef FMT_HEADER_ONLY
#define FMT_HEADER_ONLY
#endif
#include <fmt/format.h>

#include <string>

namespace smm {
namespace {

[[gnu::used]] constexpr std::string (*kFormat)(fmt::string_view, fmt::format_args) = &fmt::vformat;

}  // namespace
}  // namespace smm
