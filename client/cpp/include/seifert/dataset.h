// The streams and options of the calls on a server's datasets. Client, in client.h, opens them.

#ifndef SEIFERT_DATASET_H_
#define SEIFERT_DATASET_H_

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "seifert/array.h"
#include "seifert/v1/service.pb.h"

namespace seifert {

struct AppendOptions {
  // The producer's own number for the first row written. Rows that the server has are compared and
  // skipped. Default: go on after those.
  std::optional<std::int64_t> first_row;
  // How long to keep trying to resume after the connection drops.
  std::chrono::milliseconds retry_for = std::chrono::minutes(10);
};

// Adds one producer's rows to a dataset. It keeps a copy of those that are not yet on disk, and sends them
// again if the connection drops. Destroying it without Flush or Finish may lose them.
class AppendStream {
 public:
  AppendStream(AppendStream&& other) noexcept;
  AppendStream& operator=(AppendStream&& other) noexcept;
  ~AppendStream();

  // The producer's own number for the next row. On a new stream, this is where to resume.
  [[nodiscard]] std::int64_t next_row() const;
  // Sends more rows, whose memory is free for reuse on return. They must have the dataset's layout.
  void Write(const Input& batch);
  // Waits until all that was written is on disk.
  void Flush();
  // Is a last Flush that ends the call. It returns the dataset's rows, from all producers.
  std::int64_t Finish();
  // Makes the call fail with Code::kCancelled. This method alone may be called from another thread.
  void Cancel();

 private:
  friend class Client;
  class State;
  explicit AppendStream(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

// Follows the answer as a dataset grows. Destroying it cancels the call.
class WatchStream {
 public:
  WatchStream(WatchStream&& other) noexcept;
  WatchStream& operator=(WatchStream&& other) noexcept;
  ~WatchStream();

  // Waits for the next update. The first is of the rows so far, and the others follow new rows.
  v1::WatchUpdate Read();
  // Is as in AppendStream.
  void Cancel();

 private:
  friend class Client;
  struct State;
  explicit WatchStream(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

struct DatasetFitOptions {
  // With neither a base space nor a base map, the dataset's are used.
  v1::FitOptions fit;
  // Fits only this many of the first rows, which repeats an earlier fit.
  std::optional<std::int64_t> rows;
  // Keeps the model on the server under this name.
  std::string store_model;
};

}  // namespace seifert

#endif  // SEIFERT_DATASET_H_
