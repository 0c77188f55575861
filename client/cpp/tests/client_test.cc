#include "seifert/client.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <string>
#include <thread>
#include <vector>

#include "process.h"
#include "support.h"

namespace seifert {
namespace {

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

TEST_F(ClientTest, ScoresRowsAndDecodesTheirCoordinates) {
  const Result result = client_.Fit(hopf_.All(), sphere_);
  TransformOptions options;
  options.extras.set_scores(true);
  options.extras.set_fiber_angles(true);
  const Coordinates rows = client_.Transform(result.model, hopf_.All(), options);
  EXPECT_NEAR(std::accumulate(rows.scores.values.begin(), rows.scores.values.end(), 0.0) / 3000, 0.5, 0.1);
  EXPECT_FALSE(rows.cut_rows.empty());

  Input input = hopf_.All();
  input.samples = Rows(rows.fiber_angles.values, {1});
  const Array<double> decoded = client_.Decode(result.model, input);
  ASSERT_EQ(decoded.shape, (Shape{3000, 4}));
  EXPECT_TRUE(std::equal(decoded.values.begin(), decoded.values.end(), hopf_.samples.begin(),
                         [](double got, double want) { return std::abs(got - want) < 0.02; }));
  input.base.reset();
  EXPECT_EQ(Failure<InputError>([&] { return client_.Decode(result.model, input); }).field(), "base");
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
  Server server;
  FitStream fit = Client(server.address()).OpenFit(sphere_);
  fit.Write(hopf_.All());
  server.Kill();
  EXPECT_EQ(Failure([&] { fit.Finish(); }).code(), Code::kUnavailable);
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
  EXPECT_EQ(consumer.ReadLine(), "5000 rows: 3-sphere");
  EXPECT_EQ(consumer.ReadLine(), "5000 rows placed");
}

}  // namespace
}  // namespace seifert
