#include "core/io/atomic_file.hpp"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include <csignal>
#include <cstdio>
#include <functional>
#include <vector>

#include "core/io/descriptor.hpp"
#include "helpers/files.hpp"

namespace {
std::function<void(int)> on_sync;
}

// Takes the place of the system's, since nothing but a power cut would show a missing call.
extern "C" int fsync(int fd) {
  if (on_sync) on_sync(fd);
  return static_cast<int>(::syscall(SYS_fsync, fd));
}

namespace smm::test {
namespace {

namespace fs = std::filesystem;

long file_count(const ScratchFolder& folder) {
  return std::distance(fs::directory_iterator(folder.path()), fs::directory_iterator());
}

TEST(AtomicFile, ReplacesTheTargetOnlyAtTheCommit) {
  const ScratchFolder folder;
  write_file(folder / "a", "old");
  fs::permissions(folder / "a", fs::perms::owner_read | fs::perms::owner_write);
  AtomicFile file(folder / "a");
  file.append("ne");
  file.append("w");
  EXPECT_EQ(read_bytes(folder / "a"), "old");
  file.commit();
  EXPECT_EQ(read_bytes(folder / "a"), "new");
  EXPECT_EQ(fs::status(folder / "a").permissions(), fs::perms::owner_read | fs::perms::owner_write);
  EXPECT_EQ(file_count(folder), 1);
}

TEST(AtomicFile, AbandonedDraftsLeaveNothing) {
  const ScratchFolder folder;
  {
    const AtomicFile first(folder / "a");
    const AtomicFile second(folder / "a");
    EXPECT_EQ(file_count(folder), 2);
  }
  EXPECT_EQ(file_count(folder), 0);
}

TEST(AtomicFileDeathTest, AKilledRunLeavesOnlyAFileMarkedPartial) {
  const ScratchFolder folder;
  const auto run = [&] {
    AtomicFile file(folder / "a.h5");
    file.append("half");
    std::raise(SIGKILL);
  };
  EXPECT_EXIT(run(), ::testing::KilledBySignal(SIGKILL), "");
  ASSERT_EQ(file_count(folder), 1);
  EXPECT_TRUE(
      fs::directory_iterator(folder.path())->path().extension().string().starts_with(".partial-"));
  write_file(folder / "a.h5", "whole");
  EXPECT_EQ(read_bytes(folder / "a.h5"), "whole");
}

TEST(AtomicFile, TwoWritersOfOneNameDoNotMix) {
  const ScratchFolder folder;
  AtomicFile live(folder / "a");
  live.append("first");
  write_file(folder / "a", "second");
  live.commit();
  EXPECT_EQ(read_bytes(folder / "a"), "first");
  EXPECT_EQ(file_count(folder), 1);
}

TEST(AtomicFile, SyncsTheDraftBeforeTheRenameAndTheFolderAfterIt) {
  const ScratchFolder folder;
  std::vector<std::pair<bool, bool>> syncs;  // Of the folder? Is the name there?
  on_sync = [&](int descriptor) {
    syncs.emplace_back(fs::equivalent("/proc/self/fd/" + std::to_string(descriptor), folder.path()),
                       fs::exists(folder / "a"));
  };
  write_file(folder / "a", "text");
  on_sync = nullptr;
  EXPECT_EQ(syncs, (std::vector{std::pair{false, false}, {true, true}}));
}

TEST(AtomicFile, WritesThroughLinks) {
  const ScratchFolder folder;
  fs::create_symlink("real", folder / "link");
  for (const char* text : {"while the link dangles", "once it does not"}) {
    write_file(folder / "link", text);
    EXPECT_TRUE(fs::is_symlink(folder / "link"));
    EXPECT_EQ(read_bytes(folder / "real"), text);
  }
}

TEST(AtomicFile, WritesIntoAPipeWithoutReplacingIt) {
  const ScratchFolder folder;
  ASSERT_EQ(::mkfifo((folder / "pipe").c_str(), S_IRWXU), 0);
  const Descriptor reader(::open((folder / "pipe").c_str(), O_RDONLY | O_NONBLOCK));
  write_file(folder / "pipe", "abc");
  std::string received(8, ' ');
  EXPECT_EQ(::read(reader.number(), received.data(), received.size()), 3);
  EXPECT_EQ(received, "abc     ");
  EXPECT_TRUE(fs::is_fifo(folder / "pipe"));
}

TEST(AtomicFile, AddsToRedirectedStandardOutput) {
  const ScratchFolder folder;
  fs::create_symlink("/proc/self/fd/1", folder / "out");
  ::testing::internal::CaptureStdout();
  std::fputs("before ", stdout);
  std::fflush(stdout);
  write_file(folder / "out", "file");
  EXPECT_EQ(::testing::internal::GetCapturedStdout(), "before file");
}

TEST(AtomicFile, RefusesBadTargetsAtOnce) {
  const ScratchFolder folder;
  fs::create_symlink("loop", folder / "loop");
  EXPECT_TRUE(fails_with("it is a folder", [&] { AtomicFile file(folder.path()); }));
  EXPECT_TRUE(fails_with("it is a folder", [&] { AtomicFile file(folder / "new/"); }));
  EXPECT_TRUE(fails_with("folder does not exist", [&] { AtomicFile file(folder / "no/a"); }));
  EXPECT_TRUE(fails_with("symbolic links", [&] { AtomicFile file(folder / "loop"); }));
  EXPECT_TRUE(fails_with("is empty", [] { AtomicFile file(""); }));
}

}  // namespace
}  // namespace smm::test
