#include "cli/same_inputs.hpp"

#include <fmt/core.h>

#include <array>
#include <fstream>
#include <tuple>
#include <variant>

#include "cli/cluster/launch.hpp"
#include "core/support/instruction_set.hpp"
#include "model/weights_file.hpp"
#include "ranks/agreement.hpp"
#include "smm/error.hpp"

namespace smm::cli {
namespace {

auto compared(const GenerateArguments& a) { return std::tie(a.out, a.seed, a.samples); }
auto compared(const TuneArguments& a) { return std::tie(a.out, a.seed, a.generations); }
auto compared(const EvaluateArguments& a) { return std::tie(a.seed, a.relax, a.json); }
auto compared(const ConvertArguments& a) { return std::tie(a.out, a.relax); }
auto compared(const InfoArguments& a) { return std::tie(a.sample, a.plot, a.relax, a.json); }

auto compared(const TrainArguments& a) {
  return std::tie(a.out, a.seed, a.epochs, a.resume, a.plot);
}

auto compared(const SolveArguments& a) {
  return std::tie(a.method, a.guide, a.walk, a.no_fallback, a.literal, a.tolerance, a.time_limit,
                  a.step_limit, a.threads, a.relax, a.json, a.explain, a.ranging, a.write_basis,
                  a.trace, a.plot, a.out, a.keep);
}

}  // namespace

void add_input(Fingerprint& to, const Network& network) { to.add_text(serialize(network)); }
void add_input(Fingerprint& to, const Model& model) { add_input(to, network_of(model)); }

void require_agreement(const Communicator& world, std::string_view what,
                       const Fingerprint& fingerprint) {
  if (all_agree(world, fingerprint)) return;
  throw Error(fmt::format(
      "the ranks have different {}, but they share one job; set {}=off to give each its own", what,
      kMpiSwitch));
}

void require_same_files(const Communicator& world, std::string_view what,
                        const std::vector<std::string>& paths) {
  if (world.size() == 1) return;
  Fingerprint fingerprint;
  std::array<char, 1 << 16> block{};
  for (const std::string& path : paths) {
    // A file that no rank can read is left to the leader's reader, which says why.
    for (std::ifstream file(path, std::ios::binary); file;) {
      file.read(block.data(), block.size());
      fingerprint.add_text({block.data(), static_cast<std::size_t>(file.gcount())});
    }
  }
  require_agreement(world, what, fingerprint);
}

void require_same_arguments(const Communicator& world, const Arguments& arguments) {
  require_same(world, "commands", arguments.index());
  const auto require = [&](const auto&... values) { require_same(world, "arguments", values...); };
  std::visit([&](const auto& command) { std::apply(require, compared(command)); }, arguments);
  // Each rank of a solve keeps its own copy of the point, so all must round alike.
  if (std::holds_alternative<SolveArguments>(arguments))
    require_same(world, "vector instructions (SMM_VECTORS caps them)", widest_instruction_set());
}

}  // namespace smm::cli
