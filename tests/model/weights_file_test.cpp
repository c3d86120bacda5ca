#include "model/weights_file.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <limits>

#include "helpers/files.hpp"
#include "model/apex_weights.hpp"
#include "model/safetensors.hpp"

namespace smm {
namespace {

using test::fails_with;

Network small_network(const Field& field = {}) {
  return untrained_network(field, std::vector{3, 2}, 7);
}

bool same_weights(const Network& a, const Network& b) {
  return std::equal(a.layers.begin(), a.layers.end(), b.layers.begin(), b.layers.end(),
                    [](const Layer& x, const Layer& y) {
                      return x.inputs == y.inputs && x.outputs == y.outputs &&
                             x.weights == y.weights && x.biases == y.biases;
                    });
}

testing::AssertionResult refused(std::string_view cause, const std::string& bytes) {
  return fails_with(cause, [&] { parse_network(bytes, "m.safetensors"); });
}

template <typename Edit>
std::string edited(const Edit& edit) {
  Safetensors file = parse_safetensors(serialize(small_network()));
  edit(file);
  return serialize(file);
}

std::string framed(const std::string& header, const std::string& data = "") {
  const std::uint64_t length = header.size();
  return std::string(reinterpret_cast<const char*>(&length), sizeof length) + header + data;
}

TEST(WeightsFile, KeepsWeightsFieldAndNotes) {
  const test::ScratchFolder folder;
  for (const Field& field :
       {Field{.arms = 6}, Field{.kind = FieldKind::cruciform, .dimension = 4, .spacing = 1.0 / 3},
        Field{.kind = FieldKind::hypercubic, .dimension = 3, .density = 7}}) {
    Network network = small_network(field);
    network.notes = {{"field", "a note, not the field"}, {"text", "two\n\"lines\", größer"}};
    write_network(folder / "m", network);
    const Model model = Model::load(folder / "m");
    EXPECT_TRUE(same_weights(network_of(model), network));
    EXPECT_EQ(network_of(model).field, field);
    EXPECT_EQ(network_of(model).notes, network.notes);
  }
}

TEST(WeightsFile, KeepsEveryPart) {
  Network network = small_network();
  set_untrained_apex(network, 2, 1);
  const Network read = parse_network(serialize(network), "m");
  EXPECT_EQ(read.layers, network.layers);
  EXPECT_EQ(read.parts, network.parts);

  Safetensors file = parse_safetensors(serialize(network));
  EXPECT_EQ(file.metadata.at("format_version"), "3");
  file.tensors["apex.looks"] = {{2, 1}, {1.0F, 2.0F}};
  EXPECT_TRUE(refused("rounds of 4 looks", serialize(file)));
  file.tensors.erase("apex.score");
  EXPECT_TRUE(refused("the start network must have", serialize(file)));
  file.tensors["other"] = {{1}, {0.0F}};
  EXPECT_TRUE(refused("\"other\" belongs to no part", serialize(file)));
  file.metadata["format_version"] = "1";
  EXPECT_TRUE(refused("no part of a model of format version 1", serialize(file)));
}

TEST(WeightsFile, ReadsAFileWrittenFromTheFormatsDescription) {
  std::vector<float> values(2 * 6 + 2);
  values[1] = 0.5F;
  values[2 + 7] = -2.0F;
  const Network network =
      parse_network(framed(R"({"__metadata__": {"format": "smm-model", "format_version": "1",
                   "field": "cruciform dimension=2 density=3 spacing=1", "architecture": "relu 6-2"},
                 "layers.0.weight": {"dtype": "F32", "shape": [2, 6], "data_offsets": [8, 56]},
                 "layers.0.bias": {"dtype": "F32", "shape": [2], "data_offsets": [0, 8]}})",
                           std::string(reinterpret_cast<const char*>(values.data()), 56)),
                    "m");
  EXPECT_EQ(network.layers.at(0).biases.at(1), 0.5F);
  EXPECT_EQ(network.layers.at(0).weights.at(7), -2.0F);
}

TEST(WeightsFile, LoadsWeightsThatAreNaN) {
  Network network = small_network();
  network.layers[1].weights[0] = std::numeric_limits<float>::quiet_NaN();
  EXPECT_TRUE(std::isnan(parse_network(serialize(network), "m").layers[1].weights[0]));
}

TEST(WeightsFile, RefusesAFileCutOffAnywhere) {
  const std::string bytes = serialize(small_network());
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    EXPECT_TRUE(refused("m.safetensors: ", bytes.substr(0, size))) << size;
  }
  EXPECT_TRUE(refused("bytes follow", bytes + "x"));
}

TEST(WeightsFile, NoFlippedBitChangesTheWeightsUnnoticed) {
  const Network network = small_network();
  const std::string bytes = serialize(network);
  for (std::size_t place = 0; place < bytes.size(); ++place) {
    std::string damaged = bytes;
    damaged[place] = static_cast<char>(damaged[place] ^ (1 << place % 8));
    try {
      EXPECT_TRUE(same_weights(parse_network(damaged, "m"), network)) << place;
    } catch (const Error& error) {
      EXPECT_TRUE(std::string_view(error.what()).starts_with("m: "));
    }
  }
}

TEST(WeightsFile, NamesWhatDoesNotFit) {
  const auto with = [](const char* key, const char* value) {
    return edited([&](Safetensors& file) { file.metadata[key] = value; });
  };
  EXPECT_TRUE(refused("format version 4", with("format_version", "4")));
  EXPECT_TRUE(refused("not an smm model", with("format", "pt")));
  EXPECT_TRUE(refused("not a field", with("field", "round")));
  EXPECT_TRUE(refused("field.arms", with("field", "face arms=99")));
  EXPECT_TRUE(
      refused("the field gives 6", with("field", "cruciform dimension=2 density=3 spacing=1")));
  EXPECT_TRUE(refused("architecture", with("architecture", "relu 1-2")));
  EXPECT_TRUE(refused("\"layers.1.bias\" is missing",
                      edited([](Safetensors& file) { file.tensors.erase("layers.1.bias"); })));
  EXPECT_TRUE(refused("not a model", "Maximize\n x + y\nEnd\n"));
}

TEST(WeightsFile, RefusesHeadersThatCannotBe) {
  const auto tensor = [](const std::string& entry) {
    return framed("{\"t\": " + entry + "}", "1234");
  };
  EXPECT_TRUE(refused("F32", tensor(R"({"dtype": "F16", "shape": [2], "data_offsets": [0, 4]})")));
  EXPECT_TRUE(
      refused("shape", tensor(R"({"dtype": "F32", "shape": [-1], "data_offsets": [0, 4]})")));
  EXPECT_TRUE(refused("shape", tensor(R"({"dtype": "F32", "shape": [4611686018427387905],
                                          "data_offsets": [0, 4]})")));
  EXPECT_TRUE(refused("data_offsets", tensor(R"({"data_offsets": [4, 0]})")));
  EXPECT_TRUE(refused("data_offsets", tensor(std::string(50'000, '[') + std::string(50'000, ']'))));
}

TEST(ShippedModel, IsTheFileInTheSourceTree) {
  const Network file = read_network(SMM_SOURCE_DIR "/model/shipped.safetensors");
  EXPECT_TRUE(same_weights(network_of(Model()), file));
  EXPECT_EQ(network_of(Model()).field.kind, FieldKind::face);
}

}  // namespace
}  // namespace smm
