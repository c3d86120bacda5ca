#include "model/family/predictor.hpp"

#include <algorithm>
#include <limits>

#include "model/mlp_kernels.hpp"

namespace smm {
namespace {

// Cycles: of each weight, and each input.
constexpr double kWeightWork = 0.15;
constexpr double kInputWork = 6.0;

}  // namespace

PackedFamily::PackedFamily(FamilyModel source)
    : model(std::move(source)),
      reads_data(model.inputs.empty() || model.inputs.front() < kDataParts * model.places()) {
  for (const Layer& layer : model.layers) layers.push_back(packed(layer));
  const int places = model.places();
  std::vector<int> place_of(model.centre.size(), places);
  for (int place = 0; place < places; ++place) {
    if (model.walls[place] >= 0) place_of[model.walls[place]] = place;
  }
  for (const int input : model.inputs) {
    const int entry = input - kDataParts * places;
    own_places.push_back(entry < 0 ? input % places : place_of[model.shape.place(entry).wall]);
  }
}

Predictor::Predictor(const PackedFamily& family, const LookMatrix& matrix)
    : family_(family), matrix_(matrix), tape_(matrix.size, 0), inputs_(family.model.inputs.size()) {
  tape_.point.push_back(0.0F);  // For the inputs that have no place.
  const std::span<const PackedLayer> layers = family.layers;
  if (layers.empty()) return;
  const auto first = layers.first(layers.size() - (family.model.takes_largest ? 1 : 0));
  mlp_.emplace(first, 1, 1, arena_, widest_instruction_set());
  for (const PackedLayer& layer : first) network_work_ += kWeightWork * layer.inputs * layer.width;
}

const float* Predictor::run_network() {
  float* const outputs = mlp_->run(inputs_, 1);
  if (!family_.model.takes_largest) return outputs;
  const PackedLayer& last = family_.layers.back();
  const int width = float_stride(last.inputs);
  std::fill(outputs + last.inputs, outputs + width, std::numeric_limits<float>::lowest());
  const std::ptrdiff_t largest = std::min(mlp_kernels().largest(outputs, width), last.inputs - 1);
  return last.storage.data() + last.skip + (largest + 1) * last.width;
}

double Predictor::run(const Scenario& scenario) {
  const FamilyModel& model = family_.model;
  const auto data = std::ssize(tape_.data);
  std::ranges::copy(model.first_point, tape_.point.begin());
  for (std::size_t k = 0; k < inputs_.size(); ++k) {
    const int input = model.inputs[k];
    const double value = input < data ? tape_.data[input] : scenario.entry(input - data);
    inputs_[k] = standardised(value, model.means[k], model.scales[k]);
    tape_.point[family_.own_places[k]] += model.own_gains[k] * inputs_[k];
  }
  if (mlp_) {
    const float* const outputs = run_network();
    for (int place = 0; place < matrix_.size; ++place) tape_.point[place] += outputs[place];
  }
  return network_work_ + kInputWork * static_cast<double>(inputs_.size()) +
         kernels_.forward(matrix_, model.looks, tape_);
}

}  // namespace smm
