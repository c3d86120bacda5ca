#include "model/train/train.hpp"

#include <gtest/gtest.h>

#include <set>
#include <utility>

#include "core/io/atomic_file.hpp"
#include "datasets/toy_samples.hpp"
#include "generator/apex_sampler.hpp"
#include "helpers/files.hpp"
#include "model/flat_weights.hpp"
#include "model/safetensors.hpp"
#include "model/train/batch_stream.hpp"
#include "model/train/learner.hpp"
#include "model/weights_file.hpp"

namespace smm::test {
namespace {

class Train : public testing::Test {
 protected:
  Train() { prepare({}, toy_samples(3000)); }

  void prepare(const Field& field, const Samples& samples) {
    write_dataset(path, samples, field);
    job.start = untrained_network(field, std::vector{16}, 1);
    job.settings = {.epochs = 4, .batch_size = 64, .learning_rate = 0.03};
    job.checkpoint = folder / "m.checkpoint";
  }

  TrainingResult run() const {
    DatasetReader data(path);
    return train(job, data);
  }

  ScratchFolder folder;
  std::string path = folder / "d.h5";
  TrainingJob job;
};

// A rank that never has to talk to the others.
struct Member : Communicator {
  Member(int rank, int size) : Communicator(rank, size) {}
};

TEST_F(Train, StreamsDealEverySampleOnceAndKeepProblemsApart) {
  DatasetReader data(path);
  std::multiset<float> dealt;
  std::set<std::uint64_t> problems[2];
  for (const bool is_validation : {false, true}) {
    for (const int rank : {0, 1}) {
      BatchStream stream(data, {0.2, is_validation}, Random(1), Member(rank, 2), 1);
      for (Samples batch; stream.next(100, batch);) {
        EXPECT_FALSE(batch.size() == 100 && std::ranges::is_sorted(batch.problems));
        dealt.insert(batch.labels.begin(), batch.labels.end());
        problems[is_validation].insert(batch.problems.begin(), batch.problems.end());
      }
    }
  }
  const Samples all = toy_samples(3000);
  EXPECT_TRUE(dealt == std::multiset<float>(all.labels.begin(), all.labels.end()));
  for (const std::uint64_t problem : problems[1]) EXPECT_FALSE(problems[0].contains(problem));
  EXPECT_NEAR(static_cast<double>(problems[1].size()) / problems[0].size(), 0.25, 0.03);
}

TEST_F(Train, LearnsBothKindsOfField) {
  for (const Field& field : {Field{}, Field{.kind = FieldKind::cruciform, .dimension = 3}}) {
    const Samples samples = toy_samples(3000, field);
    prepare(field, samples);
    const TrainingResult result = run();
    ASSERT_EQ(result.history.size(), 4U);
    EXPECT_LT(Learner(job.start).score(samples).cosine / 3000, 0.9);
    EXPECT_GT(Learner(result.network).score(samples).cosine / 3000, 0.95);
    EXPECT_GT(result.history.back().cosine, 0.95);
    EXPECT_EQ(std::ranges::count(result.network.notes.at("training.history"), '\n'), 4);
  }
}

TEST_F(Train, KeepsTheBestEpochNotTheLast) {
  // Validation wants the opposite of what training teaches, so it only gets worse.
  const Field field{.kind = FieldKind::cruciform, .dimension = 3};
  Samples samples = toy_samples(3000, field);
  for (std::size_t k = 0; k < samples.labels.size(); ++k) {
    if (Split{0.1, true}.holds(samples.problems[k / 3])) samples.labels[k] *= -1;
  }
  prepare(field, samples);
  job.settings.learning_rate = 0.002;
  const TrainingResult result = run();
  EXPECT_EQ(result.network.notes.at("training.best_epoch"), "1");

  DatasetReader data(path);
  Samples validation;
  BatchStream(data, {0.1, true}, Random(1), Communicator::alone()).next(3000, validation);
  EXPECT_NEAR(Learner(result.network).score(validation).loss / validation.size(),
              result.history[0].validation_loss, 1e-4);
}

TEST_F(Train, AResumedRunEndsAsAnUnbrokenOneDoes) {
  const std::string unbroken = serialize(run().network);
  std::filesystem::remove(job.checkpoint);
  job.on_step = [](double epochs) {
    if (epochs > 2.5) throw Error("stop");
  };
  EXPECT_TRUE(fails_with("stop", [&] { run(); }));
  EXPECT_TRUE(fails_with("not an smm model", [&] { read_network(job.checkpoint); }));

  job.on_step = [](double epochs) { EXPECT_GE(epochs, 2.0); };
  EXPECT_TRUE(serialize(run().network) == unbroken);
}

TEST_F(Train, StopsAnywhereAndLearnsNoBatchTwice) {
  int steps = 0;
  job.settings.epochs = 2;
  job.settings.batch_size = 512;
  job.on_step = [&](double) { ++steps; };
  const std::string unbroken = serialize(run().network);
  const int unbroken_steps = std::exchange(steps, 0);
  std::filesystem::remove(job.checkpoint);

  // Each run gets one question further, so that every place is met: census, steps and validation.
  for (int patience = 0;; ++patience) {
    job.should_stop = [asked = 0, patience]() mutable { return asked++ >= patience; };
    try {
      EXPECT_TRUE(serialize(run().network) == unbroken);
      break;
    } catch (const Stopped&) {
      ASSERT_LT(patience, 100);
    }
  }
  EXPECT_EQ(steps, unbroken_steps);
}

TEST_F(Train, RefusesToResumeOnOtherLabelsButTakesACheckpointOfTheFirstVersion) {
  job.settings.epochs = 1;
  run();
  job.must_resume = true;
  Samples samples = toy_samples(3000);
  samples.labels[9001] += 0.5F;
  write_dataset(path, samples);
  EXPECT_TRUE(fails_with("comes from another dataset", [&] { run(); }));

  Safetensors file = parse_safetensors(read_bytes(job.checkpoint));
  file.metadata["format_version"] = "1";
  for (const char* key : {"data", "epoch_samples", "epoch_loss"}) file.metadata.erase(key);
  write_file(job.checkpoint, serialize(file));
  job.settings.epochs = 2;
  job.on_step = [](double epochs) { EXPECT_GE(epochs, 1.0); };
  EXPECT_EQ(run().history.size(), 2U);
}

TEST_F(Train, RefusesTheCheckpointOfAnotherRun) {
  job.settings.epochs = 1;
  run();
  job.must_resume = true;
  write_dataset(path, toy_samples(2999));
  EXPECT_TRUE(fails_with("comes from another dataset", [&] { run(); }));
  std::filesystem::resize_file(job.checkpoint, 1000);
  EXPECT_TRUE(fails_with("cut off", [&] { run(); }));
}

TEST_F(Train, KeepsTheCheckpointOfAnotherRunAndStartsAnew) {
  job.settings.epochs = 1;
  const std::string expected = serialize(run().network);
  job.seed = 2;
  std::filesystem::remove(job.checkpoint);
  run();
  const std::string other = read_bytes(job.checkpoint);
  job.seed = 0;
  std::string warning;
  job.on_warning = [&](const std::string& text) { warning = text; };
  EXPECT_TRUE(serialize(run().network) == expected);
  EXPECT_NE(warning.find("keeping it as " + job.checkpoint + ".1"), std::string::npos) << warning;
  EXPECT_TRUE(read_bytes(job.checkpoint + ".1") == other);
}

// Two steps in each epoch of the looks.
class TrainLooks : public Train {
 protected:
  TrainLooks() {
    write_problems(1);
    job.settings = {.epochs = 1, .batch_size = 512};
    job.apex.early = {.problems = 12, .rounds = 2, .epochs = 2};
    job.apex.late = {.problems = 12, .rounds = 1, .epochs = 1};
    job.on_looks_step = [this](ApexRounds, double) { ++steps; };
  }

  void write_problems(std::uint64_t late_seed) {
    Arrays problems = sample_apex(12, 20, 1, 1).take_arrays(ApexRounds::early);
    problems.merge(sample_apex(12, 20, late_seed, 1).take_arrays(ApexRounds::late));
    DatasetWriter writer(path, toy_header({}));
    writer.append(toy_samples(300), 300);
    writer.commit(problems);
  }

  std::string unbroken() {
    std::filesystem::remove(job.checkpoint);
    std::string model = serialize(run().network);
    std::filesystem::remove(job.checkpoint);
    steps = 0;
    return model;
  }

  int steps = 0;
};

TEST_F(TrainLooks, StopAtEveryStepAndLearnNoneTwice) {
  for (const int epochs : {1, 0}) {
    job.settings.epochs = epochs;
    job.should_stop = never_stop;
    const std::string expected = unbroken();
    for (int step = 1; step < 6; ++step) {
      job.should_stop = [&] { return steps == step; };
      EXPECT_THROW(run(), Stopped);
    }
    job.should_stop = never_stop;
    EXPECT_TRUE(serialize(run().network) == expected);
    EXPECT_EQ(steps, 6);
  }
}

TEST_F(TrainLooks, AKillLosesOnlyThePresentEpoch) {
  const std::string expected = unbroken();
  TrainingJob killed = job;
  killed.on_looks_step = [](ApexRounds, double done) {
    if (done > 0.7) throw Error("killed");
  };
  DatasetReader data(path);
  EXPECT_TRUE(fails_with("killed", [&] { train(killed, data); }));
  EXPECT_TRUE(serialize(run().network) == expected);
  EXPECT_EQ(steps, 4);
}

TEST_F(TrainLooks, GoOnOnlyWithTheSameLessonsAndProblems) {
  run();
  job.must_resume = true;
  job.apex.late.epochs = 2;
  run();
  EXPECT_EQ(steps, 8);
  job.apex.late.learning_rate *= 2;
  EXPECT_TRUE(fails_with("another dataset or [apex] table", [&] { run(); }));
  job.apex.late.learning_rate /= 2;
  write_problems(2);
  EXPECT_TRUE(fails_with("another dataset or [apex] table", [&] { run(); }));
}

TEST_F(TrainLooks, BeginAfterACheckpointOfTheSecondVersion) {
  const std::string expected = unbroken();
  const ApexSettings apex = std::exchange(job.apex, {});
  run();
  Safetensors file = parse_safetensors(read_bytes(job.checkpoint));
  file.metadata["format_version"] = "2";
  file.metadata.erase("looks");
  write_file(job.checkpoint, serialize(file));
  job.apex = apex;
  job.on_step = [](double) { ADD_FAILURE() << "it trains the network again"; };
  EXPECT_TRUE(serialize(run().network) == expected);
}

TEST_F(Train, NoEpochsGiveTheUntrainedNetwork) {
  job.settings.epochs = 0;
  EXPECT_EQ(flat_weights(run().network.layers), flat_weights(job.start.layers));
}

TEST_F(Train, RefusesDataThatItCannotLearnFrom) {
  job.start = untrained_network({.arms = 5}, {}, 1);
  EXPECT_TRUE(fails_with("\"face arms=4\", but the config has \"face arms=5\"", [&] { run(); }));
  prepare({}, toy_samples(1));
  EXPECT_TRUE(fails_with("too few problems", [&] { run(); }));
  Samples samples = toy_samples(100);
  samples.images[1] = NAN;
  prepare({}, samples);
  EXPECT_TRUE(fails_with("not finite", [&] { run(); }));
}

}  // namespace
}  // namespace smm::test
