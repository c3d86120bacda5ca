#pragma once

#include <unistd.h>

#include <filesystem>
#include <string>

namespace smm {

/// On shared memory and loopback only. A hang ends in a failure. Two that share Open MPI's folder
/// race to make and remove it.
inline std::string mpirun(int ranks) {
  return "'" SMM_MPIRUN
         "' --allow-run-as-root --oversubscribe --timeout 120 --mca pml ob1 --mca btl self,vader "
         "--mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1 --mca orte_top_session_dir " +
         (std::filesystem::temp_directory_path() / "smm-mpi-").string() + std::to_string(getpid()) +
         " -n " + std::to_string(ranks) + " ";
}

inline int count(const std::string& text, const std::string& part) {
  int found = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++found;
  return found;
}

}  // namespace smm
