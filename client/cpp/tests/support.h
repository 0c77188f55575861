// Data with known answers, and a server for all tests to share.

#ifndef SEIFERT_TESTS_SUPPORT_H_
#define SEIFERT_TESTS_SUPPORT_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>

#include "process.h"
#include "seifert/client.h"

namespace seifert {

inline constexpr double kTau = 6.283185307179586;

inline std::string Address() {
  static const Server server;
  return server.address();
}

inline v1::FitOptions Over(v1::BaseSpace space) {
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

}  // namespace seifert

#endif  // SEIFERT_TESTS_SUPPORT_H_
