#include "cli/shell.hpp"

namespace smm {
namespace {

using CommandLine = ShellTest;

TEST_F(CommandLine, EveryCommandHasHelpWithAnExample) {
  const Outcome overview = run("smm --help");
  EXPECT_EQ(overview.status, 0);
  for (const std::string command :
       {"solve", "convert", "info", "generate", "train", "tune", "evaluate"}) {
    EXPECT_TRUE(holds(overview.out, "\n  " + command + " "));
    const Outcome help = run("smm " + command + " --help");
    EXPECT_EQ(help.status, 0);
    EXPECT_TRUE(holds(help.out, "\n  smm " + command + " "));
  }
  EXPECT_TRUE(run("smm --version").out.starts_with("smm 0."));
}

TEST_F(CommandLine, NamesTheCauseOfABadCall) {
  expect_refusal("smm", "a command is needed");
  expect_refusal("smm plan.lp", "\"plan.lp\" is not a command");
  expect_refusal("smm solve", "FILE is required");
  expect_refusal("smm solve plan.lp other.lp", "other.lp");
  expect_refusal("smm solve plan.lp --jsno", "--jsno");
  expect_refusal("smm solve plan.lp --json=false", "json");
  expect_refusal("smm solve plan.lp --guide simplex", "network, exact or edge");
  expect_refusal("smm solve plan.lp --guide edge --model m", "--model has no use");
  expect_refusal("smm solve plan.lp --model ''", "--model is empty");
  expect_refusal("smm solve plan.lp --literal", "--literal needs");
  expect_refusal("smm solve missing.lp", "missing.lp");
  expect_refusal("smm generate quick", "--out is required");
  expect_refusal("smm evaluate --model m", "INPUT is required");
}

TEST_F(CommandLine, RefusesNumbersThatItWouldMisread) {
  for (const std::string flag :
       {"--time-limit nan", "--time-limit -1", "--time-limit 1,5", "--step-limit 1.5",
        "--step-limit 0x10", "--threads 0", "--tolerance -1e-9", "--tolerance 0.02",
        "--tolerance nan", "--tolerance tight"}) {
    expect_refusal("smm solve plan.lp " + flag, flag.substr(0, flag.find(' ')) + " needs");
  }
  expect_refusal("smm generate quick --out d.h5 --seed -1", "--seed needs");
  expect_refusal("smm generate quick --out d.h5 --seed 18446744073709551616", "--seed needs");
}

TEST_F(CommandLine, NeverWritesOverAnInput) {
  expect_refusal("smm solve plan.lp --trace ./plan.lp", "would overwrite");
  expect_refusal("smm train quick --data plan.lp --out plan.lp", "would overwrite");
  EXPECT_EQ(read("plan.lp"), kPlan);
}

TEST_F(CommandLine, KnowsAnInputByEveryName) {
  ASSERT_EQ(run("ln -s plan.lp soft.lp; ln plan.lp hard.lp").status, 0);
  for (const std::string name : {"soft.lp", "hard.lp"}) {
    expect_refusal("smm convert plan.lp " + name, name + ": the converted file would overwrite");
    expect_refusal("smm solve " + name + " --plot plan.lp", "would overwrite " + name);
  }
  expect_refusal("smm convert - plan.lp < plan.lp", "would overwrite standard input");
  EXPECT_EQ(read("plan.lp"), kPlan);
}

TEST_F(CommandLine, NeverWritesOverAPartOfAnMtxSet) {
  for (const std::string extension : {".mtx", ".txt"}) {
    write("set" + extension, "1 2 2\n1 1 1\n1 2 1\n");
    write("set_b" + extension, "1 1\n4\n");
    for (const char* part : {"set_c", "set_lo", "set_hi"}) write(part + extension, "2 1\n2\n2\n");
    ASSERT_EQ(run("gzip set_hi" + extension).status, 0);
    const std::string solve = "smm solve set" + extension;
    const std::string before = run("cksum set*").out;
    for (const std::string& part : {"set_b" + extension, "set_c" + extension, "set_lo" + extension,
                                    "set_hi" + extension, "set_hi" + extension + ".gz"}) {
      for (const char* flag : {" --trace ", " --plot ", " --write-basis "})
        expect_refusal(solve + flag + part, part + ", which is a part of set" + extension);
    }
    EXPECT_EQ(run("cksum set*").out, before);
    EXPECT_EQ(run(solve + " --trace set_steps" + extension).status, 0);
  }
}

TEST_F(CommandLine, NeverWritesOneOutputOverAnother) {
  ASSERT_EQ(run("ln -s new link; ln -s . here").status, 0);
  for (const std::string name : {"./new", "link", "here/new"}) {
    expect_refusal("smm solve plan.lp --trace new --plot " + name,
                   name + ": the file of --plot would overwrite new, which is the file of --trace");
  }
  expect_refusal("smm train quick --data d.h5 --out m --plot ./m.checkpoint", "would overwrite");
  EXPECT_EQ(run("smm solve plan.lp --trace /dev/null --plot /dev/null").status, 0);
}

TEST_F(CommandLine, AFailedWriteIsAnError) {
  expect_refusal("smm solve plan.lp --json >/dev/full", "cannot write to standard output");
  expect_refusal("smm --help >/dev/full", "cannot write to standard output");
  expect_refusal("smm solve plan.lp >&-", "cannot write to standard output");
}

TEST_F(CommandLine, HandsOverToTheProgramBesideIt) {
  ASSERT_EQ(run("mkdir bin && cp \"$(command -v smm)\" bin && ln -s bin/smm link").status, 0);
  expect_refusal("./link train quick --data d.h5 --out m", "-DSMM_BUILD_TRAINER=ON");
  expect_refusal("./link info d.h5", "-DSMM_BUILD_LAB=ON");

  write("bin/smm-lab", "#!/bin/sh\necho \"lab $*\"\n");
  ASSERT_EQ(run("chmod +x bin/smm-lab").status, 0);
  EXPECT_EQ(run("./link generate quick --out d.h5").out, "lab generate quick --out d.h5\n");
  EXPECT_EQ(run("./link evaluate --model a --model b x y").out,
            "lab evaluate --model a --model b x y\n");
  EXPECT_EQ(run("OMPI_COMM_WORLD_SIZE=2 ./link solve plan.lp").out, "lab solve plan.lp\n");
  EXPECT_TRUE(holds(run("OMPI_COMM_WORLD_SIZE=1 ./link solve plan.lp").out, "optimal"));
}

TEST_F(CommandLine, SolvingLoadsNoLibraryThatIsSlowToStart) {
  const Outcome libraries = run("ldd \"$(command -v smm)\"");
  ASSERT_TRUE(holds(libraries.out, "libc.so"));
  for (const char* name : {"libhdf5", "libmpi", "libtoml", "libtorch", "libhwy"}) {
    EXPECT_FALSE(holds(libraries.out, name)) << name;
  }
}

}  // namespace
}  // namespace smm
