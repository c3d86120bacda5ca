#include "core/io/text_file.hpp"

#include <gtest/gtest.h>

#include "core/io/atomic_file.hpp"
#include "core/io/gzip.hpp"
#include "helpers/files.hpp"

namespace smm::test {
namespace {

using namespace std::string_literals;

std::string decode(const std::string& bytes) { return decode_text(bytes, "f"); }

template <typename Unit>
std::string to_bytes(const Unit* units, bool big_endian) {
  std::string bytes;
  for (; *units != 0; ++units) {
    for (std::size_t k = 0; k < sizeof(Unit); ++k) {
      bytes += static_cast<char>(*units >> 8 * (big_endian ? sizeof(Unit) - 1 - k : k));
    }
  }
  return bytes;
}

TEST(TextFile, EveryUnicodeEncodingGivesTheSameText) {
  const std::string text = "ab é€𝑥\n";
  EXPECT_EQ(decode(text), text);
  EXPECT_EQ(decode("\xEF\xBB\xBF" + text), text);
  for (const bool big_endian : {false, true}) {
    EXPECT_EQ(decode(to_bytes(u"\uFEFFab é€𝑥\r\n", big_endian)), text);
    EXPECT_TRUE(
        fails_with("without a byte-order mark", [&] { decode(to_bytes(u"ab\n", big_endian)); }));
    EXPECT_EQ(decode(to_bytes(U"\uFEFFab é€𝑥\r\n", big_endian)), text);
  }
}

TEST(TextFile, LinesThatAreNotUtf8AreWindows1252) {
  EXPECT_EQ(decode("Gr\xF6\xDF \x80\né"), "Größ €\né");
  EXPECT_EQ(decode("\x81\xF6"), "\u0081ö") << "a byte that Windows-1252 lacks";
  EXPECT_EQ(decode("\xC0\xAF"), "À¯");                     // An overlong form.
  EXPECT_EQ(decode("\xED\xA1\xA1"), "í¡¡");                // A surrogate.
  EXPECT_EQ(decode("\xF4\xA1\xA1\xA1\n\xE2"), "ô¡¡¡\nâ");  // Past Unicode, and cut off.
}

TEST(TextFile, EveryLineEndIsOneNewline) {
  EXPECT_EQ(decode("a\r\nb\rc\r\r\nd\r\re\n\r\x1A"), "a\nb\nc\nd\n\ne\n\n");
}

TEST(TextFile, RefusesWhatIsNoText) {
  EXPECT_TRUE(fails_with("f:2: a zero byte", [] { decode("abc\nd\0"s); }));
  EXPECT_TRUE(fails_with("packed with zip", [] { decode("PK\x03\x04"); }));
  EXPECT_TRUE(fails_with("UTF-16 text is damaged or incomplete", [] { decode("\xFF\xFEx\0y"s); }));
  EXPECT_TRUE(fails_with("UTF-16 text is damaged", [] { decode("\xFF\xFE\x01\xD8x\0"s); }));
  EXPECT_TRUE(fails_with("gzipped twice", [] { decode(gzipped(gzipped("a"))); }));
}

TEST(TextFile, UnpacksAllGzipMembers) {
  const std::string long_text(200'000, 'x');
  EXPECT_EQ(decode(gzipped(long_text) + gzipped("b\r\n") + "\0\0"s), long_text + "b\n");
}

TEST(TextFile, RefusesCutOrDamagedGzip) {
  std::string packed = gzipped("a line of text\n");
  for (std::size_t size = 2; size < packed.size(); ++size) {
    EXPECT_TRUE(fails_with("incomplete", [&] { decode(packed.substr(0, size)); })) << size;
  }
  packed[packed.size() - 6] ^= 1;
  EXPECT_TRUE(fails_with("damaged", [&] { decode(packed); }));
}

TEST(TextFile, GzipKeepsToItsLimit) {
  constexpr std::size_t kLimit = 1 << 20;
  EXPECT_EQ(gunzip(gzipped(std::string(kLimit, ' ')), "f", kLimit).size(), kLimit);
  EXPECT_TRUE(fails_with("limit of 1 MiB",
                         [] { gunzip(gzipped(std::string(kLimit + 1, ' ')), "f", kLimit); }));
}

TEST(TextFile, SaysWhyAFileCannotBeRead) {
  const ScratchFolder folder;
  EXPECT_TRUE(fails_with("a: cannot read: No such file", [&] { read_bytes(folder / "a"); }));
  EXPECT_TRUE(fails_with("it is a folder", [&] { read_bytes(folder.path()); }));
  write_file(folder / "huge", "");
  std::filesystem::resize_file(folder / "huge", kMaxFileBytes + 1);  // A hole: it takes no space.
  EXPECT_TRUE(fails_with("the limit is 4 GiB", [&] { read_bytes(folder / "huge"); }));
}

}  // namespace
}  // namespace smm::test
