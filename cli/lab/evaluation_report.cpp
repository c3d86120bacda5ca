#include "cli/lab/evaluation_report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "cli/json.hpp"
#include "cli/text.hpp"

namespace smm::cli {
namespace {

using Cells = std::vector<std::string>;

Estimate over_sets(std::span<const NamedScores> sets, std::size_t contender,
                   Estimate Score::*figure) {
  std::vector<Estimate> means;
  for (const NamedScores& named : sets) means.push_back(named.set.scores[contender].*figure);
  return geometric_mean_of(means);
}

std::string with_interval(const Estimate& estimate, int decimals, double factor = 1.0) {
  if (std::isnan(estimate.value)) return "-";
  std::string text = fmt::format("{:.{}f}", factor * estimate.value, decimals);
  if (estimate.high - estimate.low > 1e-9 * std::abs(estimate.value)) {
    text += fmt::format(" [{:.{}f}, {:.{}f}]", factor * estimate.low, decimals,
                        factor * estimate.high, decimals);
  }
  return text;
}

// One row of the table: a label, and a cell per contender.
template <typename Cell>
Cells row_of(const std::string& label, std::size_t contenders, const Cell& cell) {
  Cells cells{"  " + label};
  for (std::size_t k = 0; k < contenders; ++k) cells.push_back(cell(k));
  return cells;
}

void add_set(const SetScores& set, std::vector<Cells>& table) {
  const auto add = [&](const std::string& label, const auto& cell) {
    table.push_back(
        row_of(label, set.scores.size(), [&](std::size_t k) { return cell(set.scores[k]); }));
  };
  add("solved without fallback, %", [](const Score& s) { return with_interval(s.solved, 1, 100); });
  if (std::ranges::any_of(set.scores, [](const Score& s) { return s.unproven > 0; })) {
    add("problems without a verdict", [](const Score& s) { return std::to_string(s.unproven); });
  }
  add("steps", [](const Score& s) { return with_interval(s.steps, 1); });
  add("steps / edge rule", [](const Score& s) { return with_interval(s.to_edge, 3); });
  add("steps / exact rule", [](const Score& s) { return with_interval(s.to_exact, 3); });
  add("fallback steps, %",
      [](const Score& s) { return fmt::format("{:.2f}", 100 * s.fallback_share); });
  add("microseconds", [](const Score& s) { return with_interval(s.seconds, 1, 1e6); });
  add("time / edge rule", [](const Score& s) { return with_interval(s.seconds_to_edge, 3); });
  add("work / edge rule", [](const Score& s) { return with_interval(s.work_to_edge, 3); });
  for (int band = 0; band < std::ssize(set.scores.back().cosines); ++band) {
    if (std::isnan(set.scores.back().cosines[band].value)) continue;
    std::string active = std::to_string(band * set.band_width);
    if (set.band_width > 1) active += fmt::format("-{}", (band + 1) * set.band_width - 1);
    add(fmt::format("cosine, {} active", active),
        [&](const Score& s) { return with_interval(s.cosines[band], 3); });
  }
}

std::string aligned(const std::vector<Cells>& table) {
  std::vector<std::size_t> widths;
  for (const Cells& cells : table) {
    widths.resize(std::max(widths.size(), cells.size()));
    for (std::size_t k = 0; k < cells.size(); ++k) widths[k] = std::max(widths[k], cells[k].size());
  }
  std::string text;
  for (const Cells& cells : table) {
    for (std::size_t k = 0; k < cells.size(); ++k) {
      text += k + 1 < cells.size() ? fmt::format("{:{}}", cells[k], widths[k] + 2) : cells[k];
    }
    text += '\n';
  }
  return text;
}

Json json_of(const Estimate& estimate) {
  return {{"value", json_number(estimate.value)},
          {"low", json_number(estimate.low)},
          {"high", json_number(estimate.high)}};
}

Json json_of(const std::string& name, const Score& score, int band_width) {
  Json cosines = Json::array();
  for (int band = 0; band < std::ssize(score.cosines); ++band) {
    if (std::isnan(score.cosines[band].value)) continue;
    cosines.push_back({{"min_active", band * band_width},
                       {"max_active", (band + 1) * band_width - 1},
                       {"cosine", json_of(score.cosines[band])}});
  }
  return {{"name", name},
          {"solved_without_fallback", json_of(score.solved)},
          {"without_verdict", score.unproven},
          {"steps", json_of(score.steps)},
          {"steps_to_edge", json_of(score.to_edge)},
          {"steps_to_exact", json_of(score.to_exact)},
          {"fallback_share", json_number(score.fallback_share)},
          {"seconds", json_of(score.seconds)},
          {"seconds_to_edge", json_of(score.seconds_to_edge)},
          {"work_to_edge", json_of(score.work_to_edge)},
          {"cosines", cosines}};
}

std::vector<Cells> table_of(std::span<const StartScores> starts) {
  std::vector<Cells> table;
  for (const StartScores& set : starts) {
    const auto add = [&](const std::string& label, const auto& cell) {
      table.push_back(
          row_of(label, set.scores.size(), [&](std::size_t k) { return cell(set.scores[k]); }));
    };
    add("", [](const StartScore& s) { return s.name; });
    table.back().front() = fmt::format("{}, order {}, cold", set.kind, set.order);
    add("looks", [](const StartScore& s) { return fmt::format("{:.0f}", s.looks); });
    add("steps", [](const StartScore& s) { return with_interval(s.steps, 1); });
    add("microseconds", [](const StartScore& s) { return with_interval(s.seconds, 0, 1e6); });
    add("time / edge rule",
        [](const StartScore& s) { return with_interval(s.seconds_to_edge, 3); });
    table.emplace_back();
  }
  return table;
}

Json json_of(std::span<const StartScores> starts) {
  Json sets = Json::array();
  for (const StartScores& set : starts) {
    Json guides = Json::array();
    for (const StartScore& score : set.scores) {
      guides.push_back({{"name", score.name},
                        {"looks", score.looks},
                        {"steps", json_of(score.steps)},
                        {"seconds", json_of(score.seconds)},
                        {"seconds_to_edge", json_of(score.seconds_to_edge)}});
    }
    sets.push_back({{"kind", set.kind}, {"order", set.order}, {"guides", guides}});
  }
  return sets;
}

}  // namespace

std::string evaluation_text(std::span<const Contender> contenders,
                            std::span<const NamedScores> sets,
                            std::span<const StartScores> starts) {
  std::vector<Cells> table;
  const auto add_heading = [&](const std::string& title) {
    table.push_back(
        row_of("", contenders.size(), [&](std::size_t k) { return contenders[k].name; }));
    table.back().front() = title;
  };
  for (const auto& [name, set] : sets) {
    add_heading(fmt::format("{} ({} problem{})", name, set.problems, set.problems == 1 ? "" : "s"));
    add_set(set, table);
    table.emplace_back();
  }
  if (sets.size() > 1) {
    add_heading("all sets, weighted equally");
    for (const auto& row : {std::pair{"steps / edge rule", &Score::to_edge},
                            {"steps / exact rule", &Score::to_exact},
                            {"time / edge rule", &Score::seconds_to_edge},
                            {"work / edge rule", &Score::work_to_edge}}) {
      table.push_back(row_of(row.first, contenders.size(), [&](std::size_t k) {
        return with_interval(over_sets(sets, k, row.second), 3);
      }));
    }
    table.emplace_back();
  }
  return printable(aligned(table) + aligned(table_of(starts))) +
         "Steps and times are geometric means; brackets give 95% confidence intervals.\n"
         "Cosines are to the exact direction, at the states of the exact rule's walks.\n";
}

std::string evaluation_json(std::span<const Contender> contenders,
                            std::span<const NamedScores> sets,
                            std::span<const StartScores> starts) {
  Json by_set = Json::array();
  for (const auto& [name, set] : sets) {
    Json guides = Json::array();
    for (std::size_t k = 0; k < contenders.size(); ++k)
      guides.push_back(json_of(contenders[k].name, set.scores[k], set.band_width));
    by_set.push_back({{"name", name}, {"problems", set.problems}, {"guides", guides}});
  }
  Json overall = Json::array();
  for (std::size_t k = 0; k < contenders.size(); ++k) {
    overall.push_back({{"name", contenders[k].name},
                       {"steps_to_edge", json_of(over_sets(sets, k, &Score::to_edge))},
                       {"steps_to_exact", json_of(over_sets(sets, k, &Score::to_exact))},
                       {"seconds_to_edge", json_of(over_sets(sets, k, &Score::seconds_to_edge))},
                       {"work_to_edge", json_of(over_sets(sets, k, &Score::work_to_edge))}});
  }
  return json_document({{"format_version", kJsonFormatVersion},
                        {"sets", by_set},
                        {"overall", overall},
                        {"starts", json_of(starts)}});
}

}  // namespace smm::cli
