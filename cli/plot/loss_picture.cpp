#include "cli/plot/loss_picture.hpp"

#include <fmt/core.h>

#include <vector>

#include "cli/plot/chart.hpp"

namespace smm::plot {
namespace {

// More points than a chart has pixels would only make the file larger.
constexpr std::size_t kMaxPoints = 1000;

struct Curve {
  float EpochRecord::*value;
  Colour colour;
};

void draw_curves(Svg& svg, double top, std::string_view name, const History& history,
                 std::initializer_list<Curve> curves) {
  Range values;
  for (const Curve& curve : curves) {
    for (const EpochRecord& record : history) values.include(record.*curve.value);
  }
  const Range epochs{1.0, static_cast<double>(history.size())};
  const Chart chart(svg, {80, top}, {600, 170}, {epochs.widened(0.03), "epoch", true},
                    {values.widened(0.08), name});
  if (history.empty()) return;
  for (const Curve& curve : curves) {
    const auto pixel = [&](std::size_t epoch) {
      return chart.at(static_cast<double>(epoch), history[epoch - 1].*curve.value);
    };
    std::vector<Pixel> points;
    for (std::size_t epoch = 1; epoch < history.size(); epoch += 1 + history.size() / kMaxPoints)
      points.push_back(pixel(epoch));
    points.push_back(pixel(history.size()));
    svg.polyline(points, {curve.colour, 2.0});
    svg.circle(pixel(best_epoch(history)), 4.0, curve.colour);
  }
}

std::string summary(const History& history) {
  if (history.empty()) return "no epochs: the network is untrained";
  const EpochRecord& best = history[best_epoch(history) - 1];
  return fmt::format("kept: epoch {} of {}, validation loss {:.4g}, cosine {:.4f}",
                     best_epoch(history), history.size(), best.validation_loss, best.cosine);
}

}  // namespace

std::string loss_picture(const History& history) {
  Svg svg(710, 570, "Training", summary(history));
  draw_curves(svg, 96, "loss", history,
              {{&EpochRecord::training_loss, kBlue}, {&EpochRecord::validation_loss, kRed}});
  draw_curves(svg, 334, "cosine to the exact direction", history, {{&EpochRecord::cosine, kRed}});
  svg.key(svg.key({24, 550}, {kBlue, 2.0}, "training"), {kRed, 2.0}, "validation");
  return svg.finish();
}

}  // namespace smm::plot
