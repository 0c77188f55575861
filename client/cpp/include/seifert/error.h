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
  kPermissionDenied = 7,
  kResourceExhausted = 8,
  kFailedPrecondition = 9,
  kInternal = 13,
  kUnavailable = 14,
  kUnauthenticated = 16,
};

// Any failure of a call. what() is the server's message, if the server ended the call.
class Error : public std::runtime_error {
 public:
  Error(Code code, const std::string& message) : std::runtime_error(message), code_(code) {}

  [[nodiscard]] Code code() const noexcept { return code_; }

 private:
  Code code_;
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

}  // namespace seifert

#endif  // SEIFERT_ERROR_H_
