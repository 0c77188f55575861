// Appends rows to a dataset, over as many connections as it takes.

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <mutex>
#include <utility>
#include <vector>

#include "download.h"
#include "seifert/client.h"
#include "transport.h"
#include "upload.h"

namespace seifert {
namespace internal {

// The requests that carry the producer's rows before `end`: one, or several for a row wider than a chunk.
struct Block {
  std::vector<v1::AppendRequest> requests;
  std::int64_t end = 0;
  std::size_t bytes = 0;
};

Block Cut(const Batch& batch, std::size_t first, std::size_t count, std::int64_t first_row) {
  Block block{{}, first_row + static_cast<std::int64_t>(count), count * batch.row_bytes()};
  for (const Batch::Part& part : batch.parts()) {
    const std::string_view bytes = part.Bytes(first, count);
    for (std::size_t at = 0; at < bytes.size(); at += kChunkBytes) {
      if (block.requests.empty() || block.bytes > kChunkBytes) {
        v1::RowChunk& chunk = *block.requests.emplace_back().mutable_chunk();
        chunk.set_first_row(first_row);
        chunk.set_more(true);
      }
      (block.requests.back().mutable_chunk()->*part.kind->bytes)()->assign(bytes.substr(at, kChunkBytes));
    }
  }
  block.requests.back().mutable_chunk()->set_more(false);
  return block;
}

}  // namespace internal

class AppendStream::State {
 public:
  State(std::shared_ptr<const internal::Channel> channel, v1::AppendRequest start, const AppendOptions& options)
      : channel_(std::move(channel)), start_(std::move(start)), retry_for_(options.retry_for) {
    Open();
    next_row_ = options.first_row.value_or(receipt_.producer_rows());
  }

  [[nodiscard]] std::int64_t next_row() const { return next_row_; }

  void Write(const internal::Batch& batch) {
    // Receipts are read only once this much is kept, since reading waits for the disk.
    constexpr std::size_t kWindowBytes = 32U << 20U;
    constexpr std::size_t kWindowBlocks = 256;
    const v1::Arrays& layout = start_.start().arrays();
    if (batch.Headers(false).SerializeAsString() != layout.SerializeAsString()) {
      throw internal::Invalid("arrays", "a batch must have the dataset's, " + layout.ShortDebugString());
    }
    if (finished_) {
      throw PreconditionError("the stream is finished");
    }
    for (std::size_t first = 0; first < batch.rows(); first += batch.chunk_rows()) {
      kept_.push_back(internal::Cut(batch, first, std::min(batch.chunk_rows(), batch.rows() - first), next_row_));
      next_row_ = kept_.back().end;
      kept_bytes_ += kept_.back().bytes;
      Persist([&] { Await([&] { return kept_bytes_ < kWindowBytes && kept_.size() < kWindowBlocks; }); });
    }
  }

  void Flush() {
    Persist([&] { Await([&] { return kept_.empty(); }); });
  }

  std::int64_t Finish() {
    finished_ = true;
    Persist([&] {
      call_->CloseSend();
      while (Receive()) {
      }
    });
    if (!kept_.empty()) {
      throw internal::Incomplete("acknowledging every row");
    }
    return receipt_.dataset_rows();
  }

  void Cancel() {
    const std::lock_guard<std::mutex> lock(mutex_);
    cancelled_ = true;
    call_->Cancel();
    woken_.notify_all();
  }

 private:
  using Clock = std::chrono::steady_clock;

  void Open() {
    auto call = channel_->Append();
    {
      const std::lock_guard<std::mutex> lock(mutex_);
      call_.swap(call);
      if (cancelled_) {
        call_->Cancel();
      }
    }
    sent_ = 0;
    call_->Write(start_);
    if (!Receive()) {
      throw internal::Incomplete("saying where to resume");
    }
  }

  // Sends what this connection has not had, and then takes a step. If the connection drops, both are
  // done again on a new one.
  template <typename Step>
  void Persist(const Step& step) {
    constexpr std::chrono::milliseconds kLongestPause(2000);
    std::chrono::milliseconds pause(50);
    for (bool reopen = false;; reopen = true) {
      try {
        if (reopen) {
          Open();
        }
        Send();
        step();
        failing_since_.reset();
        return;
      } catch (const Error& error) {
        if (!failing_since_) {
          failing_since_ = Clock::now();
        }
        if (!error.retryable() || Clock::now() - *failing_since_ >= retry_for_) {
          throw;
        }
      }
      std::unique_lock<std::mutex> lock(mutex_);
      if (woken_.wait_for(lock, pause, [&] { return cancelled_; })) {
        throw Error(Code::kCancelled, "the call was cancelled");
      }
      pause = std::min(2 * pause, kLongestPause);
    }
  }

  void Send() {
    while (sent_ < kept_.size()) {
      for (const v1::AppendRequest& request : kept_[sent_].requests) {
        call_->Write(request);
      }
      ++sent_;
      // Rows that were stored before are sent to be compared, and may get no receipt. Forgetting them
      // at once lets a link that keeps dropping get further each time.
      Forget();
    }
  }

  template <typename Done>
  void Await(const Done& done) {
    while (!done()) {
      if (!Receive()) {
        throw internal::Incomplete("acknowledging every row");
      }
    }
  }

  bool Receive() {
    v1::AppendResponse receipt;
    if (!call_->Read(receipt)) {
      return false;
    }
    receipt_ = std::move(receipt);
    Forget();
    return true;
  }

  void Forget() {
    for (; sent_ > 0 && kept_.front().end <= receipt_.producer_rows(); --sent_) {
      kept_bytes_ -= kept_.front().bytes;
      kept_.pop_front();
      failing_since_.reset();
    }
  }

  std::shared_ptr<const internal::Channel> channel_;
  v1::AppendRequest start_;
  std::chrono::milliseconds retry_for_;
  v1::AppendResponse receipt_;
  std::deque<internal::Block> kept_;
  std::size_t kept_bytes_ = 0;
  std::size_t sent_ = 0;  // the first blocks of kept_, which this connection has had
  std::int64_t next_row_ = 0;
  std::optional<Clock::time_point> failing_since_;
  bool finished_ = false;

  std::mutex mutex_;  // for Cancel
  std::condition_variable woken_;
  bool cancelled_ = false;
  std::unique_ptr<internal::AppendCall> call_;
};

AppendStream::AppendStream(std::unique_ptr<State> state) : state_(std::move(state)) {}
AppendStream::AppendStream(AppendStream&& other) noexcept = default;
AppendStream& AppendStream::operator=(AppendStream&& other) noexcept = default;
AppendStream::~AppendStream() = default;

std::int64_t AppendStream::next_row() const { return state_->next_row(); }
void AppendStream::Write(const Input& batch) { state_->Write(internal::Batch(batch)); }
void AppendStream::Flush() { state_->Flush(); }
std::int64_t AppendStream::Finish() { return state_->Finish(); }
void AppendStream::Cancel() { state_->Cancel(); }

AppendStream Client::OpenAppend(const std::string& dataset, const std::string& producer,
                                const AppendOptions& options) const {
  v1::AppendRequest request;
  request.mutable_start()->set_dataset(dataset);
  request.mutable_start()->set_producer(producer);
  *request.mutable_start()->mutable_arrays() = GetDataset(dataset).dataset().arrays();
  return AppendStream(std::make_unique<AppendStream::State>(channel_, std::move(request), options));
}

}  // namespace seifert
