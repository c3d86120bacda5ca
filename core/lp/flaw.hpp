#pragma once

namespace smm {

/// The part of a proof of optimality that fails. Slack in a row that has a dual is the point's.
enum class Flaw { none, point, duals };

}  // namespace smm
