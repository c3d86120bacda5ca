#include "cli/main/siblings.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstdlib>
#include <cstring>
#include <string>

#include "smm/error.hpp"

namespace smm::cli {
namespace {

// With its last slash. Empty if unknown, which leaves the search to PATH.
std::string own_folder(const char* called_as) {
  char buffer[PATH_MAX];
  const std::string path = realpath("/proc/self/exe", buffer) != nullptr ? buffer : called_as;
  return path.substr(0, path.rfind('/') + 1);
}

}  // namespace

void hand_over(const Sibling& sibling, char** argv) {
  std::string path = own_folder(argv[0]) + sibling.name;
  argv[0] = path.data();
  execvp(argv[0], argv);
  if (errno != ENOENT) throw Error(fmt::format("cannot start {}: {}", path, std::strerror(errno)));
  throw Error(fmt::format("this command needs {}, which is missing; build smm with {}", path,
                          sibling.how_to_build));
}

}  // namespace smm::cli
