// All that the client needs of gRPC, whose slow headers stay in transport.cc.

#ifndef SEIFERT_SRC_TRANSPORT_H_
#define SEIFERT_SRC_TRANSPORT_H_

#include <memory>
#include <string>

#include "seifert/error.h"
#include "seifert/options.h"

namespace seifert::v1 {
class FitRequest;
class FitResponse;
class TransformRequest;
class TransformResponse;
}  // namespace seifert::v1

namespace seifert::internal {

// A call that streams both ways. Once it has failed, every method but Cancel throws its status.
template <typename Request, typename Response>
class Call {
 public:
  virtual ~Call() = default;

  virtual void Write(const Request& request) = 0;
  virtual void CloseSend() = 0;
  // Returns false when the call has ended well.
  virtual bool Read(Response& response) = 0;
  virtual void Cancel() = 0;
};

using FitCall = Call<v1::FitRequest, v1::FitResponse>;
using TransformCall = Call<v1::TransformRequest, v1::TransformResponse>;

class Channel {
 public:
  virtual ~Channel() = default;

  [[nodiscard]] virtual std::unique_ptr<FitCall> Fit() const = 0;
  [[nodiscard]] virtual std::unique_ptr<TransformCall> Transform() const = 0;
};

std::shared_ptr<const Channel> Connect(const std::string& address, const ClientOptions& options);

// Reports a fault that the client found, in the form of the server's reports.
inline InputError Invalid(const std::string& field, const std::string& reason) {
  return {field + ": " + reason, field};
}

}  // namespace seifert::internal

#endif  // SEIFERT_SRC_TRANSPORT_H_
