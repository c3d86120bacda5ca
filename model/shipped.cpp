#include <string_view>

#include "model/network.hpp"
#include "model/weights_file.hpp"

namespace smm {

const Network& shipped_network() {
  using namespace std::string_view_literals;
  static const Network network = parse_network(
#include "shipped_model.inc"  // Made from shipped.safetensors by cmake/EmbedModel.cmake.
      , "the shipped model");
  return network;
}

}  // namespace smm
