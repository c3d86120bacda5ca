#include "generator/family_examples.hpp"

#include "smm/error.hpp"

namespace smm {

ScenarioSource source_of(const Scenarios& scenarios) {
  return {scenarios.count, [&scenarios](std::size_t number, ScenarioRoom& room) {
            room[0] = scenarios.read(number, 1);
            const EntryLayout layout = scenarios.layout();
            Scenario scenario;
            scenario.sense = scenarios.problem.sense;
            for (int k = 0; k < kVectorCount; ++k)
              scenario.*kScenarioVectors[k] =
                  std::span(room[0]).subspan(layout.start(k), layout.length(k));
            return scenario;
          }};
}

FamilyData as_data(Examples examples, std::size_t held_out) {
  FamilyData data{examples.given + held_out, examples.infeasible, examples.unbounded};
  for (auto& [name, tensor] : tensors_of(examples.untrained))
    data.model[name] = std::move(tensor.values);
  data.samples = examples.count();
  data.constants = std::move(examples.data);
  data.inputs = std::move(examples.inputs);
  data.labels = std::move(examples.sides);
  return data;
}

Examples as_examples(FamilyData data, const Scenarios& held_out) {
  Tensors tensors;
  for (auto& [name, values] : data.model) tensors[name].values = std::move(values);
  Examples examples{family_of(tensors).value(),
                    std::move(data.constants),
                    std::move(data.inputs),
                    std::move(data.labels),
                    data.scenarios - held_out.count,
                    data.infeasible,
                    data.unbounded};
  const FamilyModel& model = examples.untrained;
  if (model.shape.rows != held_out.layout().rows ||
      model.shape.columns != held_out.layout().columns || !model.layers.empty() ||
      examples.data.size() != kDataParts * model.walls.size() ||
      examples.inputs.size() != data.samples * model.inputs.size() ||
      examples.sides.size() != data.samples * model.walls.size())
    throw Error("the file is damaged: the shapes of its arrays do not agree");
  return examples;
}

}  // namespace smm
