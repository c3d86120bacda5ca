// Between the library's learning and the files of the program.
#pragma once

#include "datasets/family_data.hpp"
#include "infer/learn/examples.hpp"

namespace smm {

/// The scenarios must outlive it.
ScenarioSource source_of(const Scenarios& scenarios);

FamilyData as_data(Examples examples, std::size_t held_out);
/// The data must have a model. Throws Error, with the cause alone, if it is damaged or is not of
/// these held-out scenarios.
Examples as_examples(FamilyData data, const Scenarios& held_out);

}  // namespace smm
