#include "cli/json.hpp"

namespace smm::cli {

// The library's compact form has no space after a colon or a comma. Its indented form has the
// first, and a line end in place of the second; no string holds a raw line end.
std::string json_line(const Json& value) {
  std::string text = value.dump(0, ' ', false, Json::error_handler_t::replace);
  for (std::size_t k = 1; k < text.size(); ++k) {
    if (text[k] == '\n' && text[k - 1] == ',') text[k] = ' ';
  }
  std::erase(text, '\n');
  return text;
}

std::string json_document(const Json& object) {
  std::string text = "{";
  for (const auto& [key, value] : object.items()) {
    text.append(text.size() > 1 ? ",\n  " : "\n  ").append(json_line(key)).append(": ");
    text += json_line(value);
  }
  return text + "\n}\n";
}

}  // namespace smm::cli
