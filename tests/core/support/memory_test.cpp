#include "core/support/memory.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "core/io/atomic_file.hpp"
#include "helpers/files.hpp"

namespace smm::test {
namespace {

// A mock of /proc and /sys.
class ControlGroup : public testing::Test {
 protected:
  void put(const std::string& path, const std::string& text) const {
    std::filesystem::create_directories(std::filesystem::path(root / path).parent_path());
    write_file(root / path, text);
  }

  double limit() const { return control_group_limit(root.path()); }

  ScratchFolder root;
};

TEST_F(ControlGroup, TheLeastLimitOnTheWayUpBindsInVersion2) {
  put("proc/self/mountinfo",
      "22 1 8:1 / / rw - ext4 disk rw\n30 22 0:26 / /cg rw shared:4 - cgroup2 cgroup2 rw\n");
  put("proc/self/cgroup", "0::/slurm/job_7/step_0/task_0\n");
  put("cg/slurm/job_7/step_0/task_0/memory.max", "max\n");
  put("cg/slurm/job_8/memory.max", "1000\n");
  EXPECT_TRUE(std::isinf(limit()));
  put("cg/slurm/job_7/step_0/memory.max", "8000000000\n");
  put("cg/slurm/job_7/memory.max", "5000000000\n");
  EXPECT_EQ(limit(), 5e9);
  put("cg/memory.max", "4000000000\n");
  EXPECT_EQ(limit(), 4e9);
}

TEST_F(ControlGroup, Version1HasATreeForMemoryAlone) {
  put("proc/self/mountinfo",
      "33 32 0:30 / /cg/cpu rw - cgroup cgroup rw,cpu\n"
      "36 32 0:33 / /cg/memory rw - cgroup cgroup rw,memory\n"
      "42 32 0:39 / /cg/unified rw - cgroup2 cgroup2 rw\n");
  put("proc/self/cgroup", "5:cpu:/other\n4:memory:/slurm/uid_1/job_7\n0::/\n");
  put("cg/memory/memory.limit_in_bytes", "9223372036854771712\n");
  put("cg/memory/other/memory.limit_in_bytes", "1000\n");
  put("cg/memory/slurm/uid_1/job_7/memory.limit_in_bytes", "3000000000\n");
  EXPECT_EQ(limit(), 3e9);
}

TEST_F(ControlGroup, AContainerSeesOnlyItsOwnPartOfTheTree) {
  put("proc/self/mountinfo", "36 32 0:33 /box/1 /cg ro - cgroup cgroup rw,cpu,memory\n");
  put("proc/self/cgroup", "4:cpu,memory:/box/1/job\n");
  put("cg/job/memory.limit_in_bytes", "2000000000\n");
  EXPECT_EQ(limit(), 2e9);
}

TEST_F(ControlGroup, WithoutAnyThereIsNoLimit) { EXPECT_TRUE(std::isinf(limit())); }

}  // namespace
}  // namespace smm::test
