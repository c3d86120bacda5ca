#include "cli/recipe/recipe.hpp"
#include "core/io/text_file.hpp"
#include "harness.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using smm::fuzz::kInputName;
  return smm::fuzz::run(data, size, [](const std::string& bytes) {
    smm::parse_recipe(smm::decode_text(bytes, kInputName), kInputName);
  });
}
