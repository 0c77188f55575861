// Cuts batches of rows into the chunks of an upload.

#ifndef SEIFERT_SRC_UPLOAD_H_
#define SEIFERT_SRC_UPLOAD_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "seifert/array.h"
#include "transport.h"

namespace seifert::internal {

// This leaves room for a chunk's framing within the server's pooled buffers of 1 MiB.
inline constexpr std::size_t kChunkBytes = (1U << 20U) - 64;

// Ties together the names that one array has.
struct Kind {
  const char* name;
  v1::Array id;
  std::optional<Rows> Input::* rows;
  v1::ArrayHeader* (v1::Arrays::*header)();
  std::string* (v1::RowChunk::*bytes)();
};

inline constexpr std::array<Kind, 5> kKinds{{
    {"samples", v1::ARRAY_SAMPLES, &Input::samples, &v1::Arrays::mutable_samples, &v1::RowChunk::mutable_samples},
    {"base", v1::ARRAY_BASE, &Input::base, &v1::Arrays::mutable_base, &v1::RowChunk::mutable_base},
    {"member_sets", v1::ARRAY_MEMBER_SETS, &Input::member_sets, &v1::Arrays::mutable_member_sets,
     &v1::RowChunk::mutable_member_sets},
    {"member_weights", v1::ARRAY_MEMBER_WEIGHTS, &Input::member_weights, &v1::Arrays::mutable_member_weights,
     &v1::RowChunk::mutable_member_weights},
    {"local_angles", v1::ARRAY_LOCAL_ANGLES, &Input::local_angles, &v1::Arrays::mutable_local_angles,
     &v1::RowChunk::mutable_local_angles},
}};

// An input whose arrays are known to hold the same number of whole rows.
class Batch {
 public:
  struct Part {
    const Kind* kind;
    const Rows* rows;
    std::size_t row_bytes;

    [[nodiscard]] std::string_view Bytes(std::size_t first, std::size_t count) const {
      return {static_cast<const char*>(rows->data()) + first * row_bytes, count * row_bytes};
    }
  };

  explicit Batch(const Input& input) {
    for (const Kind& kind : kKinds) {
      if (const std::optional<Rows>& rows = input.*kind.rows) {
        Add(kind, *rows);
      }
    }
    if (parts_.empty()) {
      throw Invalid("arrays", "the input is empty; give samples, or member_sets with local_angles");
    }
  }

  [[nodiscard]] const std::vector<Part>& parts() const { return parts_; }
  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t row_bytes() const { return row_bytes_; }
  [[nodiscard]] std::size_t chunk_rows() const { return std::max<std::size_t>(kChunkBytes / row_bytes_, 1); }

  // Announces the arrays, and their number of rows if this batch is all there is.
  [[nodiscard]] v1::Arrays Headers(bool whole) const {
    v1::Arrays arrays;
    for (const Part& part : parts_) {
      v1::ArrayHeader& header = *(arrays.*part.kind->header)();
      header.set_dtype(part.rows->dtype());
      header.mutable_row_shape()->Add(part.rows->row_shape().begin(), part.rows->row_shape().end());
      if (whole) {
        header.set_rows(static_cast<std::int64_t>(rows_));
      }
    }
    return arrays;
  }

 private:
  void Add(const Kind& kind, const Rows& rows) {
    constexpr std::int64_t kWidest = std::numeric_limits<std::int32_t>::max();
    std::int64_t values = 1;
    for (const std::int64_t length : rows.row_shape()) {
      if (length < 1 || length > kWidest / values) {
        throw Invalid(kind.name, "its row shape cannot have an axis of " + std::to_string(length));
      }
      values *= length;
    }
    const auto width = static_cast<std::size_t>(values);
    if (rows.size() % width != 0) {
      throw Invalid(kind.name, std::to_string(rows.size()) + " values are not whole rows of " + std::to_string(width));
    }
    if (!parts_.empty() && rows.size() / width != rows_) {
      throw Invalid(kind.name, "it has " + std::to_string(rows.size() / width) + " rows, but " + parts_[0].kind->name +
                                   " has " + std::to_string(rows_));
    }
    parts_.push_back({&kind, &rows, width * rows.value_bytes()});
    rows_ = rows.size() / width;
    row_bytes_ += parts_.back().row_bytes;
  }

  std::vector<Part> parts_;
  std::size_t rows_ = 0;
  std::size_t row_bytes_ = 0;
};

// The sending side of a Fit, a Transform or a Decode.
template <typename Request, typename Response>
class Upload {
 public:
  // `start` lacks only its arrays.
  Upload(Call<Request, Response>& call, Request start) : call_(call), request_(std::move(start)) {}

  [[nodiscard]] bool started() const { return !layout_.empty(); }
  [[nodiscard]] std::size_t rows() const { return rows_; }

  void Start(const Batch& first, bool whole) {
    *request_.mutable_start()->mutable_arrays() = first.Headers(whole);
    call_.Write(request_);
    layout_ = first.Headers(false).SerializeAsString();
  }

  // Sends about a chunk of rows of each array in turn, and calls `sent` after each round.
  template <typename Sent>
  void Send(const Batch& batch, const Sent& sent) {
    if (closed_) {
      throw PreconditionError("the stream is finished");
    }
    if (batch.Headers(false).SerializeAsString() != layout_) {
      throw Invalid("arrays", "a batch must have the arrays, types and row shapes of the first");
    }
    const std::size_t step = batch.chunk_rows();
    for (std::size_t first = 0; first < batch.rows(); first += step) {
      const std::size_t count = std::min(step, batch.rows() - first);
      for (const Batch::Part& part : batch.parts()) {
        SendBytes(part.kind->id, rows_ * part.row_bytes, part.Bytes(first, count));
      }
      rows_ += count;
      sent();
    }
  }

  void Close() {
    if (std::exchange(closed_, true)) {
      throw PreconditionError("the stream is finished");
    }
    call_.CloseSend();
  }

 private:
  void SendBytes(v1::Array array, std::size_t offset, std::string_view bytes) {
    v1::Chunk& chunk = *request_.mutable_chunk();
    chunk.set_array(array);
    for (std::size_t at = 0; at < bytes.size(); at += kChunkBytes) {
      chunk.set_offset_bytes(static_cast<std::int64_t>(offset + at));
      chunk.mutable_data()->assign(bytes.substr(at, kChunkBytes));
      call_.Write(request_);
    }
  }

  Call<Request, Response>& call_;
  Request request_;  // the start, and then a chunk whose buffer is reused
  std::string layout_;
  std::size_t rows_ = 0;
  bool closed_ = false;
};

}  // namespace seifert::internal

#endif  // SEIFERT_SRC_UPLOAD_H_
