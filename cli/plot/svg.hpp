#pragma once

#include <span>
#include <string>
#include <string_view>

namespace smm::plot {

/// From the top left corner.
struct Pixel {
  double x = 0.0;
  double y = 0.0;
};

/// 0xRRGGBB.
using Colour = int;
inline constexpr Colour kNoColour = -1;
inline constexpr Colour kPaper = 0xFFFFFF;
inline constexpr Colour kInk = 0x1F2933;
inline constexpr Colour kGrey = 0x66727F;
inline constexpr Colour kFaint = 0xE1E6EB;
inline constexpr Colour kBlue = 0x2A6FB0;
inline constexpr Colour kRed = 0xC8283C;
inline constexpr Colour kOrange = 0xD98200;
inline constexpr Colour kPurple = 0x7B3FB5;

/// `from` at 0 and below, `to` at 1 and above.
Colour blend(Colour from, Colour to, double share);

struct Pen {
  Colour colour = kInk;
  double width = 1.0;
  bool dashed = false;
};
inline constexpr Pen kNoPen{kNoColour};

enum class Anchor { start, middle, end };

struct Font {
  double size = 12.0;
  Colour colour = kInk;
  Anchor anchor = Anchor::start;
  bool bold = false;
};

/// A name from a file, cut to a length that a picture has room for.
std::string shorten(std::string_view name, std::size_t characters);

/// A picture on white, with a heading. It needs no font file, script or style sheet.
/// Invariant: its text is well-formed XML but for the closing tag, whatever the names in it.
class Svg {
 public:
  Svg(double width, double height, std::string_view title, std::string_view subtitle);

  void line(Pixel from, Pixel to, const Pen& pen);
  void arrow(Pixel from, Pixel to, const Pen& pen);
  void polyline(std::span<const Pixel> points, const Pen& pen);
  void polygon(std::span<const Pixel> corners, Colour fill, const Pen& pen, double opacity = 1.0);
  void rectangle(Pixel corner, Pixel size, Colour fill, const Pen& pen = kNoPen);
  void circle(Pixel centre, double radius, Colour fill, const Pen& pen = kNoPen);
  /// Centred on the height of `at`. Whatever bytes the text holds, it stays text.
  void text(Pixel at, std::string_view text, const Font& font = {});
  /// An entry of a legend. Returns where the next one goes.
  Pixel key(Pixel at, const Pen& pen, std::string_view meaning);

  std::string finish() const { return body_ + "</svg>\n"; }

 private:
  std::string body_;
};

}  // namespace smm::plot
