// The Session of a build without MPI.
#include "cli/cluster/session.hpp"

namespace smm {

class Session::Job {};

Session::Session(int /*failure_status*/) {}
Session::~Session() = default;
const Communicator& Session::world() const { return Communicator::alone(); }
void Session::end_unless_speaker() {}

}  // namespace smm
