#include <gtest/gtest.h>

#include <chrono>
#include <cmath>
#include <cstddef>
#include <string>
#include <thread>
#include <vector>

#include "process.h"
#include "seifert/client.h"
#include "support.h"

namespace seifert {
namespace {

class DatasetTest : public testing::Test {
 protected:
  DatasetTest() { client_.CreateDataset("hopf", hopf_.All(), v1::BASE_SPACE_SPHERE); }

  // Whether the dataset holds exactly the rows of hopf_.
  [[nodiscard]] bool IsWhole() const {
    return client_.FitDataset("hopf").model == client_.Fit(hopf_.All(), Over(v1::BASE_SPACE_SPHERE)).model;
  }

  Server server_;
  const Client client_{server_.address()};
  const Hopf hopf_{3000};
};

TEST_F(DatasetTest, KeepsACatalogue) {
  client_.CreateDataset("hopf", hopf_.Slice(0, 1), v1::BASE_SPACE_SPHERE);
  EXPECT_THROW(client_.CreateDataset("hopf", hopf_.All(), v1::BASE_SPACE_RP2), AlreadyExistsError);
  EXPECT_EQ(client_.ListDatasets().at(0).arrays().samples().row_shape(0), 4);
  client_.DeleteDataset("hopf");
  EXPECT_TRUE(client_.ListDatasets().empty());
  EXPECT_THROW(static_cast<void>(client_.OpenAppend("hopf", "camera")), NotFoundError);
}

TEST_F(DatasetTest, WatchesFitsAndKeepsAModel) {
  WatchStream watch = client_.Watch("hopf", {}, std::chrono::milliseconds(10));
  EXPECT_FALSE(watch.Read().summary().conclusive());
  AppendStream camera = client_.OpenAppend("hopf", "camera");
  camera.Write(hopf_.All());
  EXPECT_EQ(camera.Finish(), 3000);
  EXPECT_EQ(watch.Read().summary().total_space(), "3-sphere");
  watch.Cancel();
  EXPECT_EQ(Failure([&] { watch.Read(); }).code(), Code::kCancelled);

  const Result result = client_.FitDataset("hopf", {{}, 2500, "kept"});
  EXPECT_EQ(client_.GetModel("kept").summary().rows(), 2500);
  EXPECT_TRUE(client_.Transform(ModelName{"kept"}, hopf_.Slice(0, 2500)).values.values ==
              result.coordinates.values.values);
  client_.DeleteModel("kept");
  FitStream upload = client_.OpenFit(Over(v1::BASE_SPACE_SPHERE), "uploaded");
  upload.Write(hopf_.All());
  upload.Finish();
  EXPECT_EQ(client_.ListModels().at(0).name(), "uploaded");
}

TEST_F(DatasetTest, ResumesWhenTheServerIsKilled) {
  AppendStream camera = client_.OpenAppend("hopf", "camera");
  for (std::size_t row = 0; row < 3000; row += 5) {
    camera.Write(hopf_.Slice(row, 5));
    if (row == 500 || row == 2995) {
      server_.Kill();
      server_.Start();
    }
  }
  EXPECT_EQ(camera.Finish(), 3000);
  EXPECT_TRUE(IsWhole());
}

TEST_F(DatasetTest, AProducerResumesOrRepeats) {
  {
    AppendStream crashed = client_.OpenAppend("hopf", "camera");
    crashed.Write(hopf_.Slice(0, 1000));
    crashed.Flush();
  }
  AppendStream resumed = client_.OpenAppend("hopf", "camera");
  ASSERT_EQ(resumed.next_row(), 1000);
  resumed.Write(hopf_.Slice(1000, 500));
  resumed.Finish();

  AppendStream wrong = client_.OpenAppend("hopf", "camera", {0});
  wrong.Write(hopf_.Slice(1, 10));
  EXPECT_THROW(wrong.Finish(), InputError);
  AppendStream repeated = client_.OpenAppend("hopf", "camera", {0});
  EXPECT_THROW(repeated.Write({Rows(hopf_.samples, {2, 2}), Rows(hopf_.base, {3})}), InputError);
  repeated.Write(hopf_.All());
  repeated.Finish();
  EXPECT_EQ(client_.GetDataset("hopf", /*verify=*/true).producers(0).rows(), 3000);
  EXPECT_TRUE(IsWhole());
}

TEST_F(DatasetTest, StoresRowsWiderThanAChunk) {
  const Torus torus(40, 270'000);
  client_.CreateDataset("wide", torus.All(), v1::BASE_SPACE_CIRCLE);
  for (int pass = 0; pass < 2; ++pass) {  // the second is only compared, and is more than the stream keeps
    AppendStream camera = client_.OpenAppend("wide", "camera", {0});
    camera.Write(torus.All());
    EXPECT_EQ(camera.Finish(), 40);
  }
}

TEST_F(DatasetTest, GivesUpOrIsCancelledWhileTheServerIsAway) {
  AppendStream hasty = client_.OpenAppend("hopf", "hasty", {0, std::chrono::milliseconds(100)});
  AppendStream patient = client_.OpenAppend("hopf", "patient");
  server_.Kill();
  const auto send = [&](AppendStream& stream) {
    stream.Write(hopf_.All());
    stream.Flush();
  };
  EXPECT_TRUE(Failure([&] { send(hasty); }).retryable());
  std::thread canceller([&] { patient.Cancel(); });
  EXPECT_EQ(Failure([&] { send(patient); }).code(), Code::kCancelled);
  canceller.join();
}

TEST(Limits, ABusyServerMayBeTriedAgain) {
  const Server server({"--max-streams=1", "--max-sets=100"});
  const Client client(server.address());
  const Hopf hopf(10);
  v1::FitOptions options = Over(v1::BASE_SPACE_SPHERE);
  options.set_sets(101);
  const Error too_large = Failure([&] { return client.Fit(hopf.All(), options); });
  client.CreateDataset("hopf", hopf.All(), v1::BASE_SPACE_SPHERE);
  const AppendStream open = client.OpenAppend("hopf", "camera");
  const Error busy = Failure([&] { return client.FitDataset("hopf"); });
  EXPECT_TRUE(too_large.code() == Code::kResourceExhausted && !too_large.retryable()) << too_large.what();
  EXPECT_TRUE(busy.code() == Code::kResourceExhausted && busy.retryable()) << busy.what();
}

}  // namespace
}  // namespace seifert
