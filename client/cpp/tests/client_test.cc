#include "seifert/client.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <random>
#include <string>
#include <thread>
#include <vector>

#include "process.h"

namespace seifert {
namespace {

constexpr double kTau = 6.283185307179586;

const std::string& Address() {
  static const Server server;
  return server.address();
}

v1::FitOptions Over(v1::BaseSpace space) {
  v1::FitOptions options;
  options.set_base_space(space);
  return options;
}

// The 3-sphere, and the Hopf map.
struct Hopf {
  explicit Hopf(int rows) {
    std::mt19937 random(1);
    std::normal_distribution<> normal;
    for (int row = 0; row < rows; ++row) {
      const std::vector<double> q{normal(random), normal(random), normal(random), normal(random)};
      const double length = std::sqrt(std::inner_product(q.begin(), q.end(), q.begin(), 0.0));
      for (const double value : q) {
        samples.push_back(value / length);
      }
      base.insert(base.end(), {2 * (q[0] * q[2] + q[1] * q[3]), 2 * (q[1] * q[2] - q[0] * q[3]),
                               q[0] * q[0] + q[1] * q[1] - q[2] * q[2] - q[3] * q[3]});
    }
  }

  [[nodiscard]] Input Slice(std::size_t first, std::size_t rows) const {
    return {Rows(&samples[4 * first], 4 * rows, {4}), Rows(&base[3 * first], 3 * rows, {3})};
  }
  [[nodiscard]] Input All() const { return Slice(0, samples.size() / 4); }

  std::vector<double> samples;
  std::vector<double> base;
};

// A torus over a circle. The fiber lies in the first and last of each row's values.
struct Torus {
  Torus(std::size_t rows, std::size_t row_values)
      : width(static_cast<std::int64_t>(row_values)), samples(rows * row_values) {
    std::mt19937 random(2);
    std::uniform_real_distribution<> angle(0, kTau);
    for (std::size_t row = 0; row < rows; ++row) {
      base.push_back(angle(random));
      fiber.push_back(angle(random));
      samples[row * row_values] = static_cast<float>(std::cos(fiber.back()));
      samples[(row + 1) * row_values - 1] = static_cast<float>(std::sin(fiber.back()));
    }
  }

  [[nodiscard]] Input All() const { return {Rows(samples, {width}), Rows(base)}; }

  // The mean resultant length of the angles against the true ones, in the better orientation.
  [[nodiscard]] double Agreement(const std::vector<double>& angles) const {
    double best = 0;
    for (const double sign : {1, -1}) {
      double x = 0;
      double y = 0;
      for (std::size_t row = 0; row < fiber.size(); ++row) {
        x += std::cos(angles.at(row) - sign * fiber[row]);
        y += std::sin(angles.at(row) - sign * fiber[row]);
      }
      best = std::max(best, std::hypot(x, y) / static_cast<double>(fiber.size()));
    }
    return best;
  }

  std::int64_t width;
  std::vector<float> samples;
  std::vector<double> base;
  std::vector<double> fiber;
};

template <typename Thrown = Error, typename Action>
Thrown Failure(const Action& action) {
  try {
    action();
  } catch (const Thrown& error) {
    return error;
  }
  throw std::logic_error("nothing was thrown");
}

class ClientTest : public testing::Test {
 protected:
  const Client client_{Address()};
  const Hopf hopf_{3000};
  const v1::FitOptions sphere_ = Over(v1::BASE_SPACE_SPHERE);
};

TEST_F(ClientTest, FindsTheHopfBundle) {
  int charts_seen = 0;
  const Result result = client_.Fit(
      hopf_.All(), sphere_, [&](const v1::FitResponse& event) { charts_seen += event.has_trivialization() ? 1 : 0; });
  ASSERT_TRUE(result.summary.conclusive());
  EXPECT_EQ(result.summary.total_space(), "3-sphere");
  EXPECT_EQ(charts_seen, result.summary.sets());
  EXPECT_EQ(result.trivializations.back().set(), result.summary.sets() - 1);
  EXPECT_EQ(result.coordinates.values.shape, (Shape{3000, result.summary.settings().dim()}));

  const auto euler = ToArray<std::int64_t>(result.classes.value().euler().values()).values;
  const auto cycle = ToArray<std::int64_t>(result.classes.value().fundamental_class()).values;
  ASSERT_EQ(euler.size(), cycle.size());
  EXPECT_EQ(std::abs(std::inner_product(euler.begin(), euler.end(), cycle.begin(), std::int64_t{0})), 1);
  EXPECT_EQ(Failure<InputError>([&] { ToArray<float>(result.classes->fundamental_class()); }).field(), "dtype");
}

TEST_F(ClientTest, BatchesGiveTheSameBytes) {
  const Result whole = client_.Fit(hopf_.All(), sphere_);
  FitStream fit = client_.OpenFit(sphere_);
  TransformStream transform = client_.OpenTransform(whole.model);
  std::vector<double> live;
  for (std::size_t first = 0, rows = 0; first < 3000; first += rows, rows = std::min(2 * rows + 1, 3000 - first)) {
    fit.Write(hopf_.Slice(first, rows));
    transform.Write(hopf_.Slice(first, rows));
    const Coordinates chunk = transform.Read();
    EXPECT_EQ(chunk.first_row, static_cast<std::int64_t>(first));
    live.insert(live.end(), chunk.values.values.begin(), chunk.values.values.end());
  }
  EXPECT_EQ(transform.Finish().rows, 0);
  EXPECT_TRUE(live == whole.coordinates.values.values);
  EXPECT_TRUE(fit.Finish().model == whole.model);
  EXPECT_EQ(Failure([&] { fit.Write(hopf_.All()); }).code(), Code::kFailedPrecondition);
}

TEST_F(ClientTest, Sends300MegabytesWithDefaultLimits) {
  const Torus torus(4'700'000, 16);
  ASSERT_GT(torus.samples.size() * sizeof(float), 300'000'000U);
  v1::FitOptions options = Over(v1::BASE_SPACE_CIRCLE);
  options.set_sets(8);
  const Result result = client_.Fit(torus.All(), options);
  EXPECT_EQ(result.summary.total_space(), "torus");
  EXPECT_GT(torus.Agreement(result.coordinates.values.values), 0.99);
}

TEST_F(ClientTest, SendsRowsAndModelsWiderThanAChunk) {
  const Torus torus(120, 270'000);
  v1::FitOptions options = Over(v1::BASE_SPACE_CIRCLE);
  options.set_sets(3);
  options.set_fitter(v1::FITTER_PCA);
  const Result result = client_.Fit(torus.All(), options);
  EXPECT_GT(result.model.size(), 1U << 20U);
  EXPECT_GT(torus.Agreement(client_.Transform(result.model, torus.All()).values.values), 0.95);
}

TEST_F(ClientTest, TakesACoverWithAnglesAndPadsExtras) {
  // Three arcs, and angles that are reflected across one overlap, make a Klein bottle.
  std::vector<std::int32_t> sets;
  std::vector<double> angles;
  for (int row = 0; row < 900; ++row) {
    const int set = row % 3;
    const double angle = kTau * row / 900;
    sets.insert(sets.end(), {set, (set + 1) % 3});
    angles.insert(angles.end(), {angle, set == 2 ? -angle : angle});
  }
  Input input;
  input.member_sets = Rows(sets, {2});
  input.local_angles = Rows(angles, {2});
  const Result result = client_.Fit(input);
  EXPECT_TRUE(result.summary.has_orientable() && !result.summary.orientable());

  TransformOptions options;
  options.extras.set_local_angles(true);
  TransformStream stream = client_.OpenTransform(result.model, options);
  std::vector<std::int32_t> row{1, -1};
  input.member_sets = Rows(row, {2});
  input.local_angles = Rows(angles.data(), 2, {2});
  stream.Write(input);
  std::this_thread::sleep_for(std::chrono::milliseconds(100));  // so that the rows come back in two chunks
  row[1] = 2;
  stream.Write(input);
  EXPECT_EQ(stream.Finish().member_sets.values, (std::vector<std::int32_t>{1, -1, 1, 2}));
}

TEST_F(ClientTest, NamesTheRowAndColumnAtFault) {
  Hopf spoiled(3000);
  spoiled.samples[4 * 7 + 2] = std::nan("");
  const auto error = Failure<InputError>([&] { return client_.Fit(spoiled.All(), sphere_); });
  EXPECT_EQ(error.field(), "samples");
  EXPECT_EQ(error.row(), 7);
  EXPECT_EQ(error.column(), 2);
}

TEST_F(ClientTest, AFailedWriteThrowsTheServersStatus) {
  const Torus torus(2000, 4096);
  EXPECT_EQ(Failure<InputError>([&] { client_.OpenFit().Write(torus.All()); }).field(), "base_space");
  EXPECT_EQ(Failure<InputError>([&] { return client_.Transform("", torus.All()); }).field(), "model");
}

TEST_F(ClientTest, RefusesMisshapenBatches) {
  FitStream fit = client_.OpenFit(sphere_);
  const auto refused = [&](const Input& batch) { return Failure<InputError>([&] { fit.Write(batch); }).field(); };
  EXPECT_EQ(refused({}), "arrays");
  EXPECT_EQ(refused({Rows(hopf_.samples, {7})}), "samples");
  EXPECT_EQ(refused({Rows(hopf_.samples, {0})}), "samples");
  EXPECT_EQ(refused({Rows(hopf_.samples, {4}), Rows(hopf_.base.data(), 3, {3})}), "base");
  fit.Write(hopf_.All());
  EXPECT_EQ(refused({Rows(hopf_.samples, {2, 2}), Rows(hopf_.base, {3})}), "arrays");
  EXPECT_EQ(fit.Finish().summary.rows(), 3000);
}

TEST_F(ClientTest, CancelsAndTimesOut) {
  FitStream fit = client_.OpenFit(sphere_);
  fit.Write(hopf_.All());
  std::thread([&] { fit.Cancel(); }).join();
  EXPECT_EQ(Failure([&] { fit.Finish(); }).code(), Code::kCancelled);

  ClientOptions options;
  options.timeout = std::chrono::milliseconds(0);
  EXPECT_EQ(Failure([&] { return Client(Address(), options).Fit(hopf_.All(), sphere_); }).code(),
            Code::kDeadlineExceeded);

  const auto stop = [](const v1::FitResponse& /*event*/) { throw std::out_of_range("enough"); };
  EXPECT_STREQ(Failure<std::out_of_range>([&] { return client_.Fit(hopf_.All(), sphere_, stop); }).what(), "enough");
}

TEST_F(ClientTest, ReportsAServerThatWentAway) {
  std::optional<Server> server(std::in_place);
  FitStream fit = Client(server->address()).OpenFit(sphere_);
  fit.Write(hopf_.All());
  server.reset();
  const Code code = Failure([&] { fit.Finish(); }).code();
  EXPECT_TRUE(code == Code::kUnavailable || code == Code::kCancelled) << static_cast<int>(code);
}

TEST_F(ClientTest, ChecksItsOptions) {
  ClientOptions options;
  const auto refused = [&] { return Failure<InputError>([&] { return Client(Address(), options); }).field(); };
  options.token = "secret\n";
  EXPECT_EQ(refused(), "token");
  options = {};
  options.cert_file = testing::TempDir() + "seifert-absent.pem";
  EXPECT_EQ(refused(), "key_file");
  options.key_file = options.cert_file;
  EXPECT_EQ(refused(), "cert_file");
  options.tls = false;
  EXPECT_EQ(refused(), "tls");
}

TEST(Programs, TheExampleFindsAKleinBottle) {
  const Process example({EXAMPLE_BINARY, Address()});
  EXPECT_EQ(example.ReadLine(), "the frames fill a Klein bottle");
  for (int frame = 0; frame < 5; ++frame) {
    EXPECT_EQ(example.ReadLine().substr(0, 9), "frame " + std::to_string(frame) + ": ");
  }
}

TEST(Programs, TheManualsProjectRunsOnAnInstalledCopy) {
  const Process consumer({CONSUMER_BINARY, Address()});
  EXPECT_EQ(consumer.ReadLine(), "3-sphere, Euler number 1");
  EXPECT_EQ(consumer.ReadLine(), "1 row placed");
}

}  // namespace
}  // namespace seifert
