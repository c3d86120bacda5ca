#include "cli/recipe/recipe.hpp"

#include <gtest/gtest.h>

#include <filesystem>

#include "core/io/atomic_file.hpp"
#include "core/support/random.hpp"
#include "helpers/files.hpp"

namespace smm {
namespace {

using test::fails_with;

const std::string kDense = "[[problems]]\nfamily = 'dense'\n";

constexpr const char* kEveryKey = R"(format_version = 1
seed = 42
[[problems]]
family = "sparse"
variables = [5, 9]
rows_per_variable = 2
start = "default"
weight = 0.5
[[problems]]
family = "files"
path = "lps"
cost_noise = 0.1
rhs_noise = 0.2
[field]
kind = "face"
arms = 6
[network]
hidden = [8, 4]
[dataset]
samples = 1e6
shards = 3
[training]
epochs = 0
batch_size = 7
learning_rate = 0.25
validation_share = 0.2
[tuning]
generations = 2
pairs = 3
problems = 4
noise = 0.5
learning_rate = 0.125
validation_problems = 6
[[evaluation]]
name = "far"
count = 12
family = "planning"
variables = 40
start = "vertex"
)";

testing::AssertionResult refused(const std::string& text, std::string_view message) {
  return fails_with(message, [&] { parse_recipe(text, "r.toml"); });
}

TEST(Recipe, ReadsEveryKey) {
  const Recipe recipe = parse_recipe(kEveryKey, "work/r.toml");
  EXPECT_EQ(recipe.seed, 42U);
  ASSERT_EQ(recipe.problems.size(), 2U);
  const Family& sparse = recipe.problems[0];
  EXPECT_EQ(std::tuple(sparse.kind, sparse.min_variables, sparse.max_variables,
                       sparse.rows_per_variable, sparse.start, sparse.weight),
            std::tuple(FamilyKind::sparse, 5, 9, 2.0, FamilyStart::standard, 0.5));
  const Family& files = recipe.problems[1];
  EXPECT_EQ(files.kind, FamilyKind::files);
  EXPECT_EQ(files.path, "work/lps");
  EXPECT_EQ(files.cost_noise, 0.1);
  EXPECT_EQ(files.rhs_noise, 0.2);
  EXPECT_EQ(recipe.field, Field{.arms = 6});
  EXPECT_EQ(recipe.hidden, (std::vector{8, 4}));
  EXPECT_EQ(recipe.dataset.samples, 1'000'000);
  EXPECT_EQ(recipe.dataset.shards, 3);
  const TrainingSettings& fit = recipe.training;
  EXPECT_EQ(std::tuple(fit.epochs, fit.batch_size, fit.learning_rate, fit.validation_share),
            std::tuple(0, 7, 0.25, 0.2));
  const TuningSettings& tune = recipe.tuning;
  EXPECT_EQ(std::tuple(tune.generations, tune.pairs, tune.problems, tune.noise, tune.learning_rate,
                       tune.validation_problems),
            std::tuple(2, 3, 4, 0.5, 0.125, 6));
  ASSERT_EQ(recipe.evaluation.size(), 1U);
  const EvaluationSet& set = recipe.evaluation[0];
  EXPECT_EQ(set.name, "far");
  EXPECT_EQ(std::tuple(set.count, set.family.kind, set.family.min_variables, set.family.start),
            std::tuple(12, FamilyKind::planning, 40, FamilyStart::vertex));
  EXPECT_EQ(recipe.text, kEveryKey);
}

TEST(Recipe, LateRoundsHaveALessonOfTheirOwn) {
  const std::string apex = kDense + "[apex]\nproblems = 9\nepochs = 3\n";
  const auto keys = [](const ApexLesson& lesson) {
    return std::tuple(lesson.problems, lesson.walls, lesson.rounds, lesson.epochs,
                      lesson.learning_rate);
  };
  EXPECT_EQ(parse_recipe(apex, "r.toml").apex.late.problems, 0);
  EXPECT_EQ(keys(parse_recipe(apex + "[apex.late]", "r.toml").apex.late),
            std::tuple(200, 800, 3, 10, 0.01));
  const ApexSettings both =
      parse_recipe(
          apex +
              "[apex.late]\nproblems = 7\nwalls = 90\nrounds = 1\nepochs = 2\nlearning_rate = 0.5",
          "r.toml")
          .apex;
  EXPECT_EQ(keys(both.early), std::tuple(9, 240, 3, 3, 0.01));
  EXPECT_EQ(keys(both.late), std::tuple(7, 90, 1, 2, 0.5));
  EXPECT_TRUE(refused(apex + "[apex.late]\nfit = 'scalars'", ":7: unknown key \"apex.late.fit\""));
  EXPECT_TRUE(refused(apex + "[apex.late]\nproblems = 1e5", ":7: so many problems"));
}

TEST(Recipe, EvaluatesOnItsOwnFamiliesByDefault) {
  const Recipe recipe = parse_recipe(kDense + kDense + "variables = 7", "r.toml");
  ASSERT_EQ(recipe.evaluation.size(), 2U);
  EXPECT_EQ(recipe.evaluation[0].name, "dense");
  EXPECT_EQ(recipe.evaluation[1].name, "dense-2");
  EXPECT_EQ(recipe.evaluation[1].family.max_variables, 7);
}

TEST(Recipe, FixedFrameAgreesWithTheFamilies) {
  const std::string field = "[field]\nkind = 'hypercubic'\n";
  EXPECT_EQ(
      parse_recipe(kDense + "variables = 3\n" + field + "density = 7\nspacing = 2", "r").field,
      (Field{.kind = FieldKind::hypercubic, .dimension = 3, .density = 7, .spacing = 2}));
  EXPECT_TRUE(refused(kDense + "variables = 4\n" + field + "dimension = 3",
                      "r.toml:3: these problems have 4 variables, but the field's fixed frame has "
                      "dimension 3"));
  EXPECT_TRUE(refused(kDense + "variables = [3, 4]\n" + field, "3 to 4 variables"));
  EXPECT_TRUE(refused(kDense + "variables = 3\n" + field + "[[evaluation]]\nfamily = 'dense'",
                      "r.toml:6: these problems have 10 variables"));
  EXPECT_TRUE(refused(kDense + "variables = 3\n" + field + "density = 4", ":6: field.density"));
  EXPECT_TRUE(refused(kDense + "variables = 30\n" + field, "1.863e+20 points"));
}

TEST(Recipe, NamesTheLineAndTheCause) {
  const std::pair<const char*, const char*> cases[] = {
      {"[training]\nepoch = 3", ":4: unknown key \"training.epoch\"; did you mean \"epochs\"?"},
      {"[trainig]", ":3: unknown key \"trainig\"; did you mean \"training\"?"},
      {"[network]\ncolour = 1", ":4: unknown key \"network.colour\"; the choices are hidden"},
      {"start = 'vortex'", ":3: problems.start cannot be \"vortex\"; did you mean \"vertex\"?"},
      {"[training]\nepochs = '3'", ":4: training.epochs must be a whole number from 0 to"},
      {"[training]\nepochs = 2.5", "not 2.5"},
      {"[training]\nepochs = true", "not a truth value"},
      {"[training]\nbatch_size = 4294967297", "not 4294967297"},
      {"[training]\nlearning_rate = nan", ":4: training.learning_rate must be a number from"},
      {"[dataset]\nsamples = 0", ":4: dataset.samples must be a whole number from 1"},
      {"[dataset]\nsamples = inf", "not inf"},
      {"[network]\nhidden = [4,\n-1]", ":5: network.hidden must be"},
      {"variables = [9, 3]", ":3: variables must be one number, or [least, most]"},
      {"variables = []", ":3: variables must be one number"},
      {"variables = 2000\nrows_per_variable = 1000", ":4: these problems would have 4e+09"},
      {"path = 'a'", ":3: problems.path has no meaning for the family \"dense\""},
      {"[field]\ndensity = 5", ":4: field.density has no meaning"},
      {"[[problems]]\nfamily = 'files'", ":3: the family \"files\" needs a path"},
      {"[[problems]]\nvariables = 3", ":3: this table needs a family"},
      {"[evaluation]", ":3: evaluation must be a list of tables"},
      {"[[training]]", ":3: training must be a table"},
      {"family = 'dense'", ":3: not valid TOML"},
  };
  for (const auto& [tail, message] : cases) EXPECT_TRUE(refused(kDense + tail, message)) << tail;
  EXPECT_TRUE(refused("", "r.toml:1: a config needs at least one [[problems]]"));
  EXPECT_TRUE(refused("new_key = 1\nformat_version = 2", ":2: the config has format version 2"));
}

TEST(Recipe, RefusesNestingThatWouldOverflowTheStack) {
  std::string key;
  for (int k = 0; k < 25'000; ++k) key += "a.";
  EXPECT_TRUE(refused(key + "a = 1", "too large"));
  EXPECT_TRUE(refused(key.substr(0, 3990) + "a = 1", "unknown key"));
  EXPECT_TRUE(refused("a = " + std::string(50'000, '['), "not valid TOML"));
}

TEST(Recipe, AnyTypingSlipGivesARecipeOrAnError) {
  constexpr std::string_view kKeys = "[]{}.,=\"'#\\\n -+_019eTZ:";
  Random random(1);
  for (int trial = 0; trial < 3000; ++trial) {
    std::string text = kEveryKey;
    for (int slip = random.integer(1, 3); slip > 0; --slip) {
      text[random.bits() % text.size()] = kKeys[random.bits() % kKeys.size()];
    }
    try {
      EXPECT_FALSE(parse_recipe(text, "r.toml").problems.empty());
    } catch (const Error& error) {
      EXPECT_TRUE(std::string_view(error.what()).starts_with("r.toml:")) << error.what();
    }
  }
}

TEST(Recipe, ReadsAFileAsWindowsSavesIt) {
  const test::ScratchFolder folder;
  std::string utf16 = "\xff\xfe";
  for (const char letter : std::string("seed = 5\r\n[[problems]]\r\nfamily = 'dense'")) {
    utf16 += {letter, '\0'};
  }
  write_file(folder / "r.toml", utf16);
  EXPECT_EQ(read_recipe(folder / "r.toml").seed, 5U);
}

TEST(Recipe, FindsEveryStockConfigByName) {
  for (const auto& entry : std::filesystem::directory_iterator(SMM_SOURCE_DIR "/configs")) {
    if (entry.path().extension() != ".toml") continue;
    EXPECT_EQ(read_recipe(entry.path().stem()).text, read_text(entry.path()));
  }
  EXPECT_TRUE(fails_with("did you mean \"quick\"?", [] { read_recipe("quik"); }));
}

}  // namespace
}  // namespace smm
