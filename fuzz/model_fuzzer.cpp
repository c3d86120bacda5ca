#include "harness.hpp"
#include "model/weights_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using smm::fuzz::kInputName;
  return smm::fuzz::run(data, size, [](const std::string& bytes) {
    const smm::Model model = smm::make_model(smm::parse_network(bytes, kInputName));
    const std::string written = smm::serialize(smm::network_of(model));
    // Under another name, so that an Error here counts as a finding.
    smm::fuzz::require(smm::serialize(smm::parse_network(written, "rewritten")) == written,
                       "a model reads back as it was written");
  });
}
