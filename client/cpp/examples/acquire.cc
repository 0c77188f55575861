// A frame-by-frame acquisition loop: calibrate on the first frames, then place each new frame as it comes.
//
// The simulated camera sees a grating whose direction is set by a rotating stage and whose phase drifts
// freely. Turning the stage by half a turn reverses the phase, so the frames fill a Klein bottle.

#include <cmath>
#include <cstdint>
#include <iostream>
#include <random>
#include <string>
#include <vector>

#include "seifert/client.h"

namespace {

constexpr std::int64_t kSide = 8;
constexpr double kPi = 3.14159265358979323846;

class Camera {
 public:
  // Returns a view of the next frame and its stage angle, which the following call overwrites.
  seifert::Input Grab() {
    stage_ = std::uniform_real_distribution<>(0, kPi)(random_);
    const double phase = std::uniform_real_distribution<>(0, 2 * kPi)(random_);
    pixels_.clear();
    for (int y = 0; y < kSide; ++y) {
      for (int x = 0; x < kSide; ++x) {
        const double along = (x - kCentre) * std::cos(stage_) + (y - kCentre) * std::sin(stage_);
        pixels_.push_back(static_cast<float>(std::cos(0.6 * along + phase) + noise_(random_)));
      }
    }
    return {seifert::Rows(pixels_, {kSide, kSide}), seifert::Rows(&stage_, 1)};
  }

 private:
  static constexpr double kCentre = (kSide - 1) / 2.0;
  std::mt19937 random_{1};
  std::normal_distribution<> noise_{0, 0.05};
  std::vector<float> pixels_;
  double stage_ = 0;
};

int Acquire(const std::string& address) {
  const seifert::Client client(address);
  Camera camera;

  seifert::v1::FitOptions options;
  options.set_base_space(seifert::v1::BASE_SPACE_RP1);
  options.set_dim(4);
  seifert::FitStream calibration = client.OpenFit(options);
  for (int frame = 0; frame < 2000; ++frame) {
    calibration.Write(camera.Grab());
  }
  const seifert::Result result = calibration.Finish();
  if (!result.summary.conclusive()) {
    for (const std::string& reason : result.summary.reasons()) {
      std::cerr << "inconclusive: " << reason << '\n';
    }
    return 3;
  }
  std::cout << "the frames fill a " << result.summary.total_space() << '\n';

  seifert::TransformStream live = client.OpenTransform(result.model);
  for (int frame = 0; frame < 5; ++frame) {
    live.Write(camera.Grab());
    const seifert::Coordinates point = live.Read();
    std::cout << "frame " << point.first_row << ':';
    for (const double value : point.values.values) {
      std::cout << ' ' << value;
    }
    std::cout << '\n';
  }
  live.Finish();
  return 0;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    return Acquire(argc > 1 ? argv[1] : "127.0.0.1:50051");
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
