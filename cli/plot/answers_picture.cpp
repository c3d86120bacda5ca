#include "cli/plot/answers_picture.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "cli/plot/chart.hpp"

namespace smm::plot {
namespace {

constexpr int kBins = 40;
constexpr double kBarsTop = 372.0;
constexpr double kBarHeight = 20.0;

void draw_histogram(Svg& svg, std::span<const double> objectives,
                    std::span<const Quantile> quantiles) {
  Range values;
  for (const double objective : objectives) values.include(objective);
  values = values.widened(0.02);
  const double width = values.size() / kBins;
  std::vector<double> counts(kBins);
  for (const double objective : objectives)
    ++counts[std::clamp(static_cast<int>((objective - values.low) / width), 0, kBins - 1)];
  const Range heights{0.0, 1.15 * std::max(std::ranges::max(counts), 1.0)};
  const Chart chart(svg, {80, 96}, {600, 200}, {values, "objective"}, {heights, "scenarios", true});
  for (int bin = 0; bin < kBins; ++bin) {
    const Pixel top = chart.at(values.low + bin * width, counts[bin]);
    const Pixel foot = chart.at(values.low + (bin + 1) * width, 0.0);
    svg.rectangle(top, {foot.x - top.x - 1.0, foot.y - top.y}, kBlue);
  }
  double free_from = 0.0;
  for (const auto& [name, value] : quantiles) {
    const Pixel top = chart.at(value, heights.high);
    svg.line(top, chart.at(value, 0.0), {kRed, 1.0, true});
    if (top.x < free_from) continue;
    svg.text({top.x + 3.0, top.y + 10.0}, name, {10, kRed});
    free_from = top.x + 6.0 * static_cast<double>(std::string_view(name).size() + 1);
  }
}

void draw_rows(Svg& svg, std::span<const BindingRow> rows) {
  svg.text({80, kBarsTop - 14.0},
           rows.empty() ? "no inequality binds" : "the inequalities that bind most often");
  double top = kBarsTop;
  for (const auto& [row, share] : rows) {
    const double middle = top + 0.4 * kBarHeight;
    svg.text({73, middle}, fmt::format("row {}", row), {11, kGrey, Anchor::end});
    svg.rectangle({80, top}, {550.0 * share, 0.8 * kBarHeight}, kOrange);
    svg.text({86.0 + 550.0 * share, middle}, fmt::format("{:.3g}%", 100.0 * share), {11, kGrey});
    top += kBarHeight;
  }
}

}  // namespace

std::string answers_picture(std::string_view verdicts, std::span<const double> objectives,
                            std::span<const Quantile> quantiles, std::span<const BindingRow> rows) {
  Svg svg(730, kBarsTop + kBarHeight * static_cast<double>(rows.size() + 1), "Scenarios", verdicts);
  draw_histogram(svg, objectives, quantiles);
  draw_rows(svg, rows);
  return svg.finish();
}

}  // namespace smm::plot
