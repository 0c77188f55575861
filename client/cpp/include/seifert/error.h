#ifndef SEIFERT_ERROR_H_
#define SEIFERT_ERROR_H_

#include <cstdint>
#include <stdexcept>
#include <string>
#include <utility>

namespace seifert {

// The gRPC status codes that a caller is likely to act on. Any other keeps its number too.
enum class Code {
  kCancelled = 1,
  kInvalidArgument = 3,
  kDeadlineExceeded = 4,
  kNotFound = 5,
  kAlreadyExists = 6,
  kPermissionDenied = 7,
  kResourceExhausted = 8,
  kFailedPrecondition = 9,
  kInternal = 13,
  kUnavailable = 14,
  kDataLoss = 15,
  kUnauthenticated = 16,
};

// Any failure of a call. what() is the server's message, if the server ended the call.
class Error : public std::runtime_error {
 public:
  Error(Code code, const std::string& message, bool retryable = false)
      : std::runtime_error(message), code_(code), retryable_(retryable) {}

  [[nodiscard]] Code code() const noexcept { return code_; }
  // Whether the same call may succeed later, since the server is away or busy.
  [[nodiscard]] bool retryable() const noexcept { return retryable_; }

 private:
  Code code_;
  bool retryable_;
};

// A fault in the options or the rows.
class InputError : public Error {
 public:
  InputError(const std::string& message, std::string field, std::int64_t row = -1, std::int64_t column = -1)
      : Error(Code::kInvalidArgument, message), field_(std::move(field)), row_(row), column_(column) {}

  // The option or array at fault, as the API spells it.
  [[nodiscard]] const std::string& field() const noexcept { return field_; }
  // These count from 0 over the whole call, and are -1 where the fault has no such place.
  [[nodiscard]] std::int64_t row() const noexcept { return row_; }
  [[nodiscard]] std::int64_t column() const noexcept { return column_; }

 private:
  std::string field_;
  std::int64_t row_;
  std::int64_t column_;
};

// The failures of stored data, each with a type of its own.
template <Code kCode>
class StorageError : public Error {
 public:
  explicit StorageError(const std::string& message) : Error(kCode, message) {}
};

// The server has no dataset or model of that name.
using NotFoundError = StorageError<Code::kNotFound>;
// A dataset of that name has other arrays, or another base.
using AlreadyExistsError = StorageError<Code::kAlreadyExists>;
// The server is in no state for the call, as when it has no data directory.
using PreconditionError = StorageError<Code::kFailedPrecondition>;
// Stored data failed its checksum.
using DataLossError = StorageError<Code::kDataLoss>;

}  // namespace seifert

#endif  // SEIFERT_ERROR_H_
