// The summary of a file of answers, for smm solve and smm info.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "cli/commands.hpp"
#include "cli/facts.hpp"
#include "cli/plot/answers_picture.hpp"
#include "core/io/atomic_file.hpp"
#include "datasets/answers.hpp"

namespace smm::cli {
namespace {

constexpr std::size_t kShownRows = 10;

// Between two neighbours, as NumPy has them.
std::vector<plot::Quantile> quantiles_of(std::span<const double> sorted) {
  if (sorted.empty()) return {};
  std::vector<plot::Quantile> quantiles{{"least", 0.0},   {"5%", 0.05},  {"25%", 0.25},
                                        {"50%", 0.5},     {"75%", 0.75}, {"95%", 0.95},
                                        {"greatest", 1.0}};
  for (auto& [name, value] : quantiles) {
    const double place = value * static_cast<double>(sorted.size() - 1);
    value =
        std::lerp(sorted[static_cast<std::size_t>(place)],
                  sorted[static_cast<std::size_t>(std::ceil(place))], place - std::floor(place));
  }
  return quantiles;
}

std::vector<plot::BindingRow> most_binding(std::span<const std::uint64_t> counts, double optimal) {
  std::vector<plot::BindingRow> rows;
  for (int i = 0; i < std::ssize(counts); ++i) {
    if (counts[i] > 0) rows.push_back({i, static_cast<double>(counts[i]) / optimal});
  }
  std::ranges::stable_sort(rows, std::greater(), &plot::BindingRow::share);
  rows.resize(std::min(rows.size(), kShownRows));
  return rows;
}

// One fact of several parts.
struct Parts {
  void add(std::string_view line) { text.append(text.empty() ? "" : separator).append(line); }

  const char* separator;
  Json json;
  std::string text = {};
};

}  // namespace

ExitStatus report_answers(const std::string& path, bool as_json, const std::string& picture) {
  const auto [batch, binding] = read_answers(path, {.x = false, .duals = false});
  std::map<Status, std::size_t> counts;
  std::vector<double> optima;
  for (std::size_t k = 0; k < batch.status.size(); ++k) {
    ++counts[batch.status[k]];
    if (batch.status[k] == Status::optimal) optima.push_back(batch.objective[k]);
  }
  std::ranges::sort(optima);
  const std::vector<plot::Quantile> quantiles = quantiles_of(optima);
  const auto rows = most_binding(binding, static_cast<double>(optima.size()));

  Parts statuses{", ", Json::object()};
  for (const auto& [status, count] : counts) {
    statuses.add(fmt::format("{} {}", count, to_string(status)));
    statuses.json[std::string(to_string(status))] = count;
  }
  Parts objective{"\n", Json::object()};
  for (const auto& [name, value] : quantiles) {
    objective.add(fmt::format("{:9}{:.10g}", name, value));
    objective.json[name] = json_number(value);
  }
  Parts binding_rows{"\n", Json::array()};
  for (const auto& [row, share] : rows) {
    binding_rows.add(fmt::format("row {} in {:.3g}% of the optima", row, 100.0 * share));
    binding_rows.json.push_back({{"row", row}, {"scenarios", binding[row]}});
  }
  Facts facts;
  facts.add_text("kind", "answers");
  facts.add_count("scenarios", batch.status.size());
  facts.add("status", statuses.text, statuses.json);
  facts.add("objective", objective.text, objective.json);
  facts.add("binding", binding_rows.text, binding_rows.json);
  print(as_json ? facts.json() : facts.text());
  if (!picture.empty())
    write_file(picture, plot::answers_picture(statuses.text, optima, quantiles, rows));
  return std::ranges::all_of(batch.status, is_verdict) ? ExitStatus::done : ExitStatus::no_verdict;
}

}  // namespace smm::cli
