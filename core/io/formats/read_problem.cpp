#include "core/io/formats/read_problem.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <new>
#include <utility>

#include "core/io/encoding.hpp"
#include "core/io/formats/cplex_lp.hpp"
#include "core/io/formats/file_name.hpp"
#include "core/io/formats/mps.hpp"
#include "core/io/formats/mtx.hpp"
#include "core/io/formats/words.hpp"
#include "core/io/text_file.hpp"
#include "core/support/stop_scope.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// What text copied from a web page or a paper holds in place of a space or a minus sign.
// Within a name's brackets they are letters.
constexpr std::array<std::pair<std::string_view, std::string_view>, 6> kLookalikes{{
    {"\u00A0", " "},
    {"\u2009", " "},
    {"\u202F", " "},
    {"\u3000", " "},
    {"\u200B", ""},
    {"\u2212", "-"},
}};

std::string plain_text(std::string bytes, std::string_view name) {
  std::string text = decode_text(std::move(bytes), name);
  if (is_ascii(text)) return text;
  std::string plain;
  plain.reserve(text.size());
  for (std::string_view rest = text; !rest.empty();) {
    poll_stop();
    const auto begins_rest = [rest](const auto& lookalike) {
      return rest.starts_with(lookalike.first);
    };
    const bool is_plain = static_cast<unsigned char>(rest.front()) < 0x80;
    const auto* const found =
        is_plain ? kLookalikes.end() : std::ranges::find_if(kLookalikes, begins_rest);
    if (found == kLookalikes.end()) {
      plain += take_front(rest, std::max<std::size_t>(bracketed_length(rest), 1));
    } else {
      plain += found->second;
      rest.remove_prefix(found->first.size());
    }
  }
  return plain;
}

// The first line that is neither blank nor a comment in any of the formats.
std::string_view first_statement(std::string_view text) {
  while (!text.empty()) {
    const std::string_view line = trim(take_line(text));
    if (!line.empty() && line.find_first_of("*\\%#/") != 0) return line;
  }
  return {};
}

Format format_beginning_with(std::string_view line) {
  if (line.find_first_not_of("0123456789 \t") == std::string_view::npos) return Format::mtx;
  const std::string_view word = line.substr(0, line.find_first_of(" \t:\\+-"));
  if (is_keyword(word, "name", "rows", "objsense", "objsens", "objname")) return Format::mps;
  return begins_cplex_lp(line) ? Format::lp : Format::unknown;
}

Problem parse_mtx_files(Source& matrix, const std::string& path) {
  if (path == "-") {
    throw Error("<stdin>: an MTX set is five files, so it cannot be piped; name its first file");
  }
  return parse_mtx_set(matrix, [&](std::string_view suffix) {
    const std::string part = mtx_part_path(path, suffix);
    if (::access(part.c_str(), F_OK) != 0) {
      throw Error(fmt::format(
          "{}: {} is missing; name the matrix NAME.mtx, and keep NAME_b.mtx, NAME_c.mtx, "
          "NAME_lo.mtx and NAME_hi.mtx beside it",
          path, part));
    }
    return MtxPart{plain_text(read_bytes(part), part), part};
  });
}

// The content decides, so that a misnamed file reads too. Failing that, the extension picks the
// reader that can say what is wrong.
Problem parse_any(Source& source, const std::string& path) {
  const std::string_view line = first_statement(source.text());
  if (line.empty()) {
    source.fail(source.end(), "the file is empty{}",
                trim(source.text()).empty() ? "" : " but for comments");
  }
  const Format by_content = format_beginning_with(line);
  const Format by_name = FileName(path).format;
  const bool trusts_name =
      by_content == Format::unknown || (by_content == Format::mtx && by_name != Format::unknown);
  switch (trusts_name ? by_name : by_content) {
    case Format::mps:
      return parse_mps(source);
    case Format::lp:
      return parse_cplex_lp(source);
    case Format::mtx:
      return parse_mtx_files(source, path);
    default:
      source.fail(line, "this is not an MPS, LP or MTX file: it begins with {}", quote(line));
  }
}

std::string name_from_path(std::string_view path) {
  const std::string_view stem = path == "-" ? "stdin" : FileName(path).stem;
  return to_utf8(std::string(stem.substr(stem.find_last_of('/') + 1)), path);
}

}  // namespace

Problem parse_problem(std::string bytes, const std::string& path, const ReadOptions& options) {
  const std::string text = plain_text(std::move(bytes), display_name(path));
  Source source(text, display_name(path), options.relax);
  Problem problem = parse_any(source, path);
  if (problem.name.empty()) problem.name = name_from_path(path);
  if (options.on_warning) {
    for (const std::string& warning : source.warnings()) options.on_warning(warning);
  }
  return problem;
}

Problem read_problem(const std::string& path, const ReadOptions& options) {
  try {
    return parse_problem(read_bytes(path), path, options);
  } catch (const std::bad_alloc&) {
    throw Error(fmt::format("{}: there is not enough memory to read it", display_name(path)));
  }
}

}  // namespace smm
