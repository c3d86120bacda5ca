// Inputs that no argument names, and outputs that none does.
#include "cli/pipeline/pipeline.hpp"

namespace smm {
namespace {

class OutputsTest : public PipelineTest {
 protected:
  void expect_kept(const std::string& command, const std::string& file) const {
    const std::string before = read(file);
    expect_refusal(command, file + ", which is");
    EXPECT_TRUE(read(file) == before) << command;
  }
};

TEST_F(OutputsTest, SpareEveryProblemOfAConfig) {
  must("mkdir mine; cp plan.lp mine/a.lp; cp plan.lp unseen.lp");
  write("mine/set.mtx", "1 2 2\n1 1 1\n1 2 1\n");
  write("mine/set_b.mtx", "1 1\n4\n");
  write("mine/set_c.mtx", "2 1\n1\n2\n");
  write("mine/set_lo.mtx", "2 1\n0\n0\n");
  write("mine/set_hi.mtx", "2 1\n3\n3\n");
  const auto files = [](const std::string& table, const std::string& path) {
    return "[[" + table + "]]\nfamily = 'files'\npath = '" + path + "'\n";
  };
  write("f.toml", files("problems", "plan.lp") + files("problems", "mine") +
                      files("evaluation", "unseen.lp"));
  must("smm generate f.toml --samples 50 --out mine/d.h5");
  for (const std::string file : {"plan.lp", "mine/a.lp", "mine/set_c.mtx", "unseen.lp"})
    expect_kept("smm generate f.toml --samples 50 --out " + file, file);
  expect_kept("smm tune f.toml --generations 0 --out mine/a.lp", "mine/a.lp");
  expect_kept("smm train f.toml --data mine/d.h5 --out m --plot plan.lp", "plan.lp");
  for (const std::string file : {"plan.lp", "f.toml"})
    expect_kept("smm info mine/d.h5 --sample 0 --plot " + file, file);

  write("family.toml", files("problems", "mine") + "[learning]\n");
  expect_kept("smm generate family.toml --out mine/a.lp", "mine/a.lp");
}

TEST_F(OutputsTest, SpareAStockConfig) {
  must(
      "mkdir -p bin share/smm/configs; cp r.toml share/smm/configs/stock.toml;"
      "cp \"$(command -v smm)\" \"$(command -v smm-lab)\" bin");
  expect_kept("bin/smm generate stock --out share/smm/configs/stock.toml",
              "share/smm/configs/stock.toml");
}

TEST_F(OutputsTest, SpareTheShardsOfADataset) {
  must("tar xzf '" SMM_SOURCE_DIR "/tests/stored/files/datasets.tar.gz'");
  const std::string shard = "sharded.h5.shards/b9665f473f859857-00001.h5";
  expect_kept("smm train r.toml --data sharded.h5 --out " + shard, shard);
  expect_kept("smm info sharded.h5 --plot " + shard, shard);
}

TEST_F(OutputsTest, CheckpointsAndShardsSpareInputsToo) {
  must("smm generate r.toml --samples 500 --out m.checkpoint");
  expect_kept("smm train r.toml --data m.checkpoint --out m", "m.checkpoint");
  must("smm tune r.toml --generations 0 --out n.checkpoint");
  expect_kept("smm tune r.toml --model n.checkpoint --out n", "n.checkpoint");
  for (const std::string file : {"d.h5.checkpoint", "d.h5.shards/a-00000.h5"}) {
    must("mkdir -p d.h5.shards; cp plan.lp " + file);
    write("f.toml", "[[problems]]\nfamily = 'files'\npath = '" + file + "'\n");
    expect_kept("smm generate f.toml --samples 50 --out d.h5", file);
  }
}

}  // namespace
}  // namespace smm
