// Which processes under a launcher join its job, and what they must have in common.
#ifdef SMM_MPIRUN

#include "cli/pipeline/mpirun.hpp"
#include "cli/pipeline/pipeline.hpp"

namespace smm {
namespace {

class LaunchTest : public PipelineTest {
 protected:
  int answers(const std::string& command) const { return count(must(command).out, "optimal"); }

  // Two ranks, in the folders a and b.
  void expect_mismatch(const std::string& first, const std::string& second,
                       const std::string& what) const {
    const Outcome outcome =
        run(mpirun(1) + "-wdir a smm " + first + " : -n 1 -wdir b smm " + second);
    EXPECT_EQ(outcome.status, 2) << first;
    EXPECT_EQ(outcome.out, "") << first;
    EXPECT_EQ(count(outcome.err, "the ranks have different " + what), 1) << first << outcome.err;
  }
};

TEST_F(LaunchTest, RanksRefuseDifferentArguments) {
  must("mkdir a b; cp plan.lp r.toml a; cp plan.lp r.toml b");
  expect_mismatch("solve plan.lp", "solve plan.lp --guide edge", "arguments");
  expect_mismatch("solve plan.lp", "solve plan.lp --tolerance 1e-6", "arguments");
  expect_mismatch("generate r.toml --out d.h5", "generate r.toml --out d.h5 --seed 2", "arguments");
  expect_mismatch("solve plan.lp", "info plan.lp", "commands");
  EXPECT_EQ(answers(mpirun(1) + "smm solve a/plan.lp : -n 1 smm solve b/plan.lp"), 1);
}

TEST_F(LaunchTest, RanksRefuseDifferentInputsInEveryCommand) {
  write("files.toml", "[[problems]]\nfamily = 'files'\npath = 'plan.lp'\n");
  must(
      "mkdir a b; cp plan.lp *.toml a; cp *.toml b; sed 's/<= 7/<= 8/' plan.lp > b/plan.lp;"
      "smm generate r.toml --samples 300 --out a/d.h5;"
      "smm generate r.toml --samples 300 --out b/d.h5 --seed 2;"
      "smm tune r.toml --generations 1 --out a/m; cp '" SMM_SOURCE_DIR
      "/tests/stored/files/face.safetensors' b/m");
  for (const auto& [command, what] :
       {std::pair{"solve plan.lp", "problems"},
        {"solve ../plan.lp --model m", "problems, models"},
        {"info plan.lp", "files"},
        {"info d.h5", "files"},
        {"generate files.toml --out e.h5", "configs or problem files"},
        {"train r.toml --data d.h5 --out n", "datasets"},
        {"tune r.toml --model m --out n", "configs, problem files or"},
        {"evaluate plan.lp", "configs, problems"},
        {"evaluate files.toml", "problem files"}}) {
    expect_mismatch(command, command, what);
  }
}

TEST_F(LaunchTest, RanksRefuseDifferentFamiliesThoughOnlyTheFirstWorks) {
  write("f.toml",
        "[[problems]]\nfamily = 'files'\npath = 'plan.lp'\nrhs_noise = 0.1\n[learning]\nexamples = "
        "50\n");
  const std::string generate = "generate f.toml --samples 50 --out d.h5";
  must("mkdir a b; cp plan.lp f.toml a; cp f.toml b; sed 's/<= 7/<= 8/' plan.lp > b/plan.lp");
  must("cd a && " + mpirun(2) + "smm " + generate + " && cd ../b && smm " + generate);
  expect_mismatch(generate, generate, "configs or problem files");
  expect_mismatch("info d.h5", "info d.h5", "files");
  const std::string train = "train f.toml --data d.h5 --out m";
  expect_mismatch(train, train, "datasets");
}

TEST_F(LaunchTest, EveryRankConvertsItsFile) {
  must("smm convert plan.lp alone.mps");
  must(mpirun(1) + "smm convert plan.lp 0.mps : -n 1 smm convert plan.lp 1.mps");
  must(mpirun(3) + "smm convert plan.lp all.mps");
  must("SLURM_STEP_NUM_TASKS=3 SLURM_PROCID=2 smm convert plan.lp 2.mps");
  for (const char* file : {"0.mps", "1.mps", "2.mps", "all.mps"})
    EXPECT_EQ(read(file), read("alone.mps")) << file;
}

TEST_F(LaunchTest, WhatARanksScriptStartsWorksAlone) {
  for (const std::string shell : {"sh", "bash"}) {
    EXPECT_EQ(answers(mpirun(2) + shell + " -c 'smm solve plan.lp; smm solve plan.lp'"), 4);
    EXPECT_EQ(answers(mpirun(2) + shell + " -c '[ $PMIX_RANK = 1 ] || smm solve plan.lp'"), 1);
  }
  write("job.sh", "smm generate r.toml --samples 100 --out $PMIX_RANK.h5\ntrue\n");
  EXPECT_EQ(count(must(mpirun(2) + "sh job.sh").err, "so it works alone"), 1);
  EXPECT_EQ(must("ls -d *.h5*").out, "0.h5\n1.h5\n");
}

TEST_F(LaunchTest, WrappersAndExecKeepARankARank) {
  EXPECT_EQ(answers(mpirun(2) + "timeout 100 env A=1 timeout 100 smm solve plan.lp"), 1);
  EXPECT_EQ(answers(mpirun(2) + "bash -c 'true; exec smm solve plan.lp'"), 1);
}

TEST_F(LaunchTest, TheSwitchDecidesEitherWay) {
  EXPECT_EQ(answers("SMM_MPI=off " + mpirun(2) + "smm solve plan.lp"), 2);
  EXPECT_EQ(answers("SMM_MPI=on " + mpirun(2) + "sh -c 'smm solve plan.lp; true'"), 1);
  expect_refusal("SMM_MPI=maybe smm solve plan.lp", "SMM_MPI must be on or off");
}

TEST_F(LaunchTest, WarnsWhereMpiDoesNotSeeTheLaunchersRanks) {
  // As under a plain srun, and under the launcher of another MPI.
  for (const std::string launcher :
       {"SLURM_STEP_NUM_TASKS=3 SLURM_PROCID=0",
        "PMI_SIZE=3 PMI_RANK=0 OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_pml=ob1 "
        "OMPI_MCA_btl=self OMPI_MCA_oob_tcp_if_include=lo"}) {
    const Outcome outcome = must(launcher + " smm solve plan.lp");
    EXPECT_TRUE(holds(outcome.out, "optimal"));
    EXPECT_TRUE(holds(outcome.err, "started 3 processes, but MPI joins 1"));
  }
}

TEST_F(LaunchTest, UsesOneThreadWhereMpiAllowsNoMore) {
  const std::string generate =
      " OMP_DISPLAY_AFFINITY=true OMP_AFFINITY_FORMAT='thread %n' "
      "smm generate r.toml --samples 100 --threads 2 --out d.h5";
  EXPECT_TRUE(holds(must(mpirun(2) + "env" + generate).err, "thread 1"));
  const Outcome outcome = must(mpirun(2) + "env LD_PRELOAD='" SMM_THREADLESS_MPI "'" + generate);
  EXPECT_EQ(count(outcome.err, "allows no threads"), 1);
  EXPECT_EQ(count(outcome.err, "thread 1"), 0);
}

}  // namespace
}  // namespace smm

#endif
