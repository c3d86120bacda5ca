#include "cli/plot/svg.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/io/encoding.hpp"

namespace smm::plot {
namespace {

// Renderers compute in single precision, and some give up on a shape that goes much farther out.
constexpr double kFarthestPixel = 1e5;

std::string number(double value) {
  const double drawn = std::isnan(value) ? 0.0 : std::clamp(value, -kFarthestPixel, kFarthestPixel);
  return fmt::format("{:.1f}", drawn);
}

std::string paint(Colour colour) {
  return colour == kNoColour ? "none" : fmt::format("#{:06x}", colour);
}

std::string stroke(const Pen& pen) {
  if (pen.colour == kNoColour) return {};
  return fmt::format(R"( stroke="{}" stroke-width="{}"{})", paint(pen.colour), pen.width,
                     pen.dashed ? R"( stroke-dasharray="4 5")" : "");
}

std::string point_list(std::span<const Pixel> points) {
  std::string list;
  for (const Pixel& point : points)
    list += fmt::format("{}{},{}", list.empty() ? "" : " ", number(point.x), number(point.y));
  return list;
}

// XML has no way at all to write control characters, U+FFFE or U+FFFF.
std::string escaped(std::string_view bytes) {
  // The leading spaces keep the bytes from being taken for UTF-16 or UTF-32.
  std::string plain = "    ";
  for (const char byte : bytes) plain += static_cast<unsigned char>(byte) < ' ' ? '?' : byte;
  std::string text;
  for (const char byte : to_utf8(plain, "a name").substr(4)) {
    if (byte == '&' || byte == '<' || byte == '>') {
      text += byte == '&' ? "&amp;" : byte == '<' ? "&lt;" : "&gt;";
    } else {
      text += byte;
    }
    if (text.ends_with("\xEF\xBF\xBE") || text.ends_with("\xEF\xBF\xBF")) text.back() = '\xBD';
  }
  return text;
}

}  // namespace

Colour blend(Colour from, Colour to, double share) {
  const double weight = share > 0.0 ? std::min(share, 1.0) : 0.0;
  Colour mixed = 0;
  for (const int shift : {0, 8, 16}) {
    const double level =
        std::lerp(1.0 * (from >> shift & 0xFF), 1.0 * (to >> shift & 0xFF), weight);
    mixed |= static_cast<int>(std::lround(level)) << shift;
  }
  return mixed;
}

std::string shorten(std::string_view name, std::size_t characters) {
  std::size_t seen = 0;
  for (std::size_t k = 0; k < name.size(); ++k) {
    if (!is_continuation(name[k]) && ++seen > characters) return std::string(name, 0, k) + "…";
  }
  return std::string(name);
}

Svg::Svg(double width, double height, std::string_view title, std::string_view subtitle)
    : body_(fmt::format(
          R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}")"
          R"( font-family="Helvetica, Arial, sans-serif" stroke-linejoin="round")"
          " stroke-linecap=\"round\">\n<title>{2}</title>\n",
          width, height, escaped(title))) {
  rectangle({}, {width, height}, kPaper);
  text({24, 28}, title, {.size = 17, .bold = true});
  text({24, 50}, subtitle, {.size = 13, .colour = kGrey});
}

void Svg::line(Pixel from, Pixel to, const Pen& pen) { polyline(std::array{from, to}, pen); }

void Svg::arrow(Pixel from, Pixel to, const Pen& pen) {
  const double length = std::hypot(to.x - from.x, to.y - from.y);
  if (!(length > 1.0)) return;
  const double head = std::min(5.0 + 2.5 * pen.width, length) / length;
  const Pixel back{(from.x - to.x) * head, (from.y - to.y) * head};
  const Pixel base{to.x + back.x, to.y + back.y};
  line(from, base, pen);
  polygon(std::array{to, Pixel{base.x - 0.4 * back.y, base.y + 0.4 * back.x},
                     Pixel{base.x + 0.4 * back.y, base.y - 0.4 * back.x}},
          pen.colour, kNoPen);
}

void Svg::polyline(std::span<const Pixel> points, const Pen& pen) {
  body_ +=
      fmt::format("<polyline points=\"{}\" fill=\"none\"{}/>\n", point_list(points), stroke(pen));
}

void Svg::polygon(std::span<const Pixel> corners, Colour fill, const Pen& pen, double opacity) {
  body_ +=
      fmt::format("<polygon points=\"{}\" fill=\"{}\"{}{}/>\n", point_list(corners), paint(fill),
                  opacity < 1.0 ? fmt::format(" fill-opacity=\"{}\"", opacity) : "", stroke(pen));
}

void Svg::rectangle(Pixel corner, Pixel size, Colour fill, const Pen& pen) {
  body_ += fmt::format("<rect x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\" fill=\"{}\"{}/>\n",
                       number(corner.x), number(corner.y), number(size.x), number(size.y),
                       paint(fill), stroke(pen));
}

void Svg::circle(Pixel centre, double radius, Colour fill, const Pen& pen) {
  body_ += fmt::format("<circle cx=\"{}\" cy=\"{}\" r=\"{}\" fill=\"{}\"{}/>\n", number(centre.x),
                       number(centre.y), number(radius), paint(fill), stroke(pen));
}

void Svg::text(Pixel at, std::string_view text, const Font& font) {
  constexpr const char* kAnchors[] = {"start", "middle", "end"};
  body_ += fmt::format(
      "<text x=\"{}\" y=\"{}\" font-size=\"{}\" fill=\"{}\" text-anchor=\"{}\"{}>{}</text>\n",
      number(at.x), number(at.y + 0.35 * font.size), font.size, paint(font.colour),
      kAnchors[static_cast<int>(font.anchor)], font.bold ? R"( font-weight="bold")" : "",
      escaped(text));
}

Pixel Svg::key(Pixel at, const Pen& pen, std::string_view meaning) {
  constexpr double kLetterWidth = 6.3;
  line(at, {at.x + 22, at.y}, pen);
  text({at.x + 29, at.y}, meaning, {.colour = kGrey});
  return {at.x + 48 + kLetterWidth * static_cast<double>(meaning.size()), at.y};
}

}  // namespace smm::plot
