#include "model/family/core_looks.hpp"

#include <algorithm>

#include "model/family/family_model.hpp"

namespace smm {

LookMatrix::LookMatrix(int row_places, int all_places, std::span<const Entry> entries)
    : rows(row_places), size(all_places), starts{0} {
  std::vector<std::vector<std::pair<int, float>>> lines(size);
  for (const auto [row, column, value] : entries) {
    lines[row].emplace_back(column, value);
    lines[column].emplace_back(row, value);
  }
  for (auto& line : lines) {
    std::ranges::sort(line);
    for (const auto& [place, value] : line) {
      const int first = place - place % kFloatPadding;
      if (std::ssize(places) == starts.back() || places.back() != first) {
        places.push_back(first);
        values.resize(values.size() + kFloatPadding);
      }
      values[values.size() - kFloatPadding + place % kFloatPadding] = value;
    }
    starts.push_back(static_cast<int>(places.size()));
  }
}

LookTape::LookTape(int places, int kept_looks)
    : data(std::size_t{kDataParts} * places),
      point(places),
      ranks(places),
      sides(places),
      stride(kept_looks > 0 ? places : 0),
      states(places + stride * kept_looks),
      images(states.size()),
      scratch(std::size_t{4} * places) {}

}  // namespace smm
