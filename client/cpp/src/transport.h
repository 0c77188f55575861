// All that the client needs of gRPC.

#ifndef SEIFERT_SRC_TRANSPORT_H_
#define SEIFERT_SRC_TRANSPORT_H_

#include <memory>
#include <string>

#include "seifert/error.h"
#include "seifert/options.h"
#include "seifert/v1/service.pb.h"

namespace seifert::internal {

// A call that streams responses. Once it has failed, every method but Cancel throws its status.
template <typename Response>
class Reader {
 public:
  virtual ~Reader() = default;

  // Returns false when the call has ended well.
  virtual bool Read(Response& response) = 0;
  virtual void Cancel() = 0;
};

// A call that streams both ways.
template <typename Request, typename Response>
class Call : public Reader<Response> {
 public:
  virtual void Write(const Request& request) = 0;
  virtual void CloseSend() = 0;
};

using AppendCall = Call<v1::AppendRequest, v1::AppendResponse>;
using WatchCall = Reader<v1::WatchResponse>;
using FitCall = Call<v1::FitRequest, v1::FitResponse>;
using TransformCall = Call<v1::TransformRequest, v1::TransformResponse>;
using DecodeCall = Call<v1::DecodeRequest, v1::DecodeResponse>;

class Channel {
 public:
  virtual ~Channel() = default;

  [[nodiscard]] virtual std::unique_ptr<FitCall> Fit() const = 0;
  [[nodiscard]] virtual std::unique_ptr<TransformCall> Transform() const = 0;
  [[nodiscard]] virtual std::unique_ptr<DecodeCall> Decode() const = 0;
  [[nodiscard]] virtual std::unique_ptr<AppendCall> Append() const = 0;
  [[nodiscard]] virtual std::unique_ptr<WatchCall> Watch(const v1::WatchRequest& request) const = 0;

  virtual v1::CreateDatasetResponse Ask(const v1::CreateDatasetRequest& request) const = 0;
  virtual v1::GetDatasetResponse Ask(const v1::GetDatasetRequest& request) const = 0;
  virtual v1::ListDatasetsResponse Ask(const v1::ListDatasetsRequest& request) const = 0;
  virtual v1::DeleteDatasetResponse Ask(const v1::DeleteDatasetRequest& request) const = 0;
  virtual v1::GetModelResponse Ask(const v1::GetModelRequest& request) const = 0;
  virtual v1::ListModelsResponse Ask(const v1::ListModelsRequest& request) const = 0;
  virtual v1::DeleteModelResponse Ask(const v1::DeleteModelRequest& request) const = 0;
};

std::shared_ptr<const Channel> Connect(const std::string& address, const ClientOptions& options);

// Reports a fault that the client found, in the form of the server's reports.
inline InputError Invalid(const std::string& field, const std::string& reason) {
  return {field + ": " + reason, field};
}

}  // namespace seifert::internal

#endif  // SEIFERT_SRC_TRANSPORT_H_
