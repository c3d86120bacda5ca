// Ranks that share one job must have read the same things. Every rank makes the same calls here,
// and on a mismatch all throw Error. A process alone pays nothing.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "cli/arguments.hpp"
#include "core/lp/problem_fingerprint.hpp"
#include "ranks/communicator.hpp"

namespace smm::cli {

inline void add_input(Fingerprint& to, std::string_view text) { to.add_text(text); }
inline void add_input(Fingerprint& to, const Problem& problem) { add_problem(to, problem); }
void add_input(Fingerprint& to, const Network& network);
void add_input(Fingerprint& to, const Model& model);

template <typename Number>
requires std::is_arithmetic_v<Number> || std::is_enum_v<Number>
void add_input(Fingerprint& to, Number number) { to.add_number(number); }

template <typename T>
void add_input(Fingerprint& to, const std::optional<T>& value) {
  to.add_number(value.has_value());
  if (value) add_input(to, *value);
}

template <typename T>
void add_input(Fingerprint& to, const std::vector<T>& values) {
  to.add_number(values.size());
  for (const T& value : values) add_input(to, value);
}

void require_agreement(const Communicator& world, std::string_view what,
                       const Fingerprint& fingerprint);

/// `what` names the inputs in the message, as in "problems".
template <typename... Inputs>
void require_same(const Communicator& world, std::string_view what, const Inputs&... inputs) {
  if (world.size() == 1) return;
  Fingerprint fingerprint;
  (add_input(fingerprint, inputs), ...);
  require_agreement(world, what, fingerprint);
}

/// By their bytes, for work that only the leader does, so that the others need not parse them.
void require_same_files(const Communicator& world, std::string_view what,
                        const std::vector<std::string>& paths);

/// But for the paths of inputs, of which each node may have its copy, and for threads where they
/// cannot change the result.
void require_same_arguments(const Communicator& world, const Arguments& arguments);

}  // namespace smm::cli
