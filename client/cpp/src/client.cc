#include "seifert/client.h"

#include <algorithm>
#include <cstddef>
#include <utility>

#include "download.h"
#include "transport.h"
#include "upload.h"

namespace seifert {

using internal::Batch;

namespace {

v1::TransformRequest Opening(const TransformOptions& options) {
  v1::TransformRequest request;
  *request.mutable_start()->mutable_extras() = options.extras;
  request.mutable_start()->set_workers(options.workers);
  return request;
}

Coordinates TransformAll(TransformStream stream, const Input& input) {
  stream.Write(input);
  return stream.Finish();
}

template <typename Request, typename Response>
void SendParts(internal::Call<Request, Response>& call, const std::string& model) {
  Request request;
  for (std::size_t at = 0; !request.model().last(); at += internal::kChunkBytes) {
    request.mutable_model()->set_data(model.substr(at, internal::kChunkBytes));
    request.mutable_model()->set_last(at + internal::kChunkBytes >= model.size());
    call.Write(request);
  }
}

// Sends all the coordinates before it reads, since they are small beside the samples. `model` is null if the
// server keeps it under `name`.
Array<double> DecodeAll(const internal::Channel& channel, const std::string* model, const std::string& name,
                        const Input& input, const DecodeOptions& options) {
  const Batch rows(input);
  v1::DecodeRequest request;
  request.mutable_start()->set_model_name(name);
  request.mutable_start()->set_canonical_base(options.canonical_base);
  request.mutable_start()->set_workers(options.workers);
  const std::unique_ptr<internal::DecodeCall> call = channel.Decode();
  internal::Upload<v1::DecodeRequest, v1::DecodeResponse> upload(*call, std::move(request));
  upload.Start(rows, /*whole=*/true);
  if (model != nullptr) {
    SendParts(*call, *model);
  }
  upload.Send(rows, [] {});
  upload.Close();

  Array<double> samples;
  std::size_t received = 0;
  for (v1::DecodeResponse response; internal::ReadWhole(*call, response);) {
    received += static_cast<std::size_t>(response.samples().rows());
    internal::AppendRows(samples, ToArray<double>(response.samples().values()));
  }
  if (received != rows.rows()) {
    throw internal::Incomplete("the sample of every row");
  }
  return samples;
}

}  // namespace

struct FitStream::State {
  State(const internal::Channel& channel, v1::FitRequest start)
      : call(channel.Fit()), upload(*call, std::move(start)) {}

  void Write(const Batch& batch, bool whole) {
    if (!upload.started()) {
      upload.Start(batch, whole);
    }
    upload.Send(batch, [] {});
  }

  std::unique_ptr<internal::FitCall> call;
  internal::Upload<v1::FitRequest, v1::FitResponse> upload;
};

FitStream::FitStream(std::unique_ptr<State> state) : state_(std::move(state)) {}
FitStream::FitStream(FitStream&& other) noexcept = default;
FitStream& FitStream::operator=(FitStream&& other) noexcept = default;
FitStream::~FitStream() = default;

void FitStream::Write(const Input& batch) { state_->Write(Batch(batch), /*whole=*/false); }

Result FitStream::Finish(const Observer& observer) {
  if (!state_->upload.started()) {
    throw internal::Invalid("arrays", "no batch was written");
  }
  state_->upload.Close();
  try {
    return internal::Collect(*state_->call, observer);
  } catch (...) {
    Cancel();
    throw;
  }
}

void FitStream::Cancel() { state_->call->Cancel(); }

struct TransformStream::State {
  State(const internal::Channel& channel, v1::TransformRequest start, std::optional<std::string> model_file)
      : call(channel.Transform()), upload(*call, std::move(start)), model(std::move(model_file)) {}

  void SendModel() {
    if (model) {
      SendParts(*call, std::exchange(*model, {}));
    }
  }

  // Receives until no more than `lead` of the rows that were sent are without their results.
  void CatchUp(std::size_t lead) {
    v1::TransformResponse response;
    while (static_cast<std::size_t>(unread.first_row + unread.rows) + lead < upload.rows()) {
      if (!internal::ReadWhole(*call, response)) {
        throw internal::Incomplete("the coordinates of every row");
      }
      internal::Append(unread, response.coordinates());
    }
  }

  std::unique_ptr<internal::TransformCall> call;
  internal::Upload<v1::TransformRequest, v1::TransformResponse> upload;
  std::optional<std::string> model;  // absent if the server has it
  Coordinates unread;
};

TransformStream::TransformStream(std::unique_ptr<State> state) : state_(std::move(state)) {}
TransformStream::TransformStream(TransformStream&& other) noexcept = default;
TransformStream& TransformStream::operator=(TransformStream&& other) noexcept = default;
TransformStream::~TransformStream() = default;

void TransformStream::Write(const Input& batch) {
  // The server would take any lead of the rows over their results, but would have to store it.
  constexpr std::size_t kLeadBytes = 16U << 20U;
  constexpr std::size_t kLeadRows = 32;
  const Batch rows(batch);
  if (!state_->upload.started()) {
    state_->upload.Start(rows, /*whole=*/false);
    state_->SendModel();
  }
  const std::size_t lead = std::max(kLeadBytes / rows.row_bytes(), kLeadRows);
  state_->upload.Send(rows, [&] { state_->CatchUp(lead); });
}

Coordinates TransformStream::Read() {
  state_->CatchUp(0);
  Coordinates next;
  next.first_row = state_->unread.first_row + state_->unread.rows;
  return std::exchange(state_->unread, std::move(next));
}

Coordinates TransformStream::Finish() {
  if (!state_->upload.started()) {  // the server has nothing to answer
    Cancel();
    return {};
  }
  state_->upload.Close();
  Coordinates rest = Read();
  for (v1::TransformResponse response; state_->call->Read(response);) {  // for the status
  }
  return rest;
}

void TransformStream::Cancel() { state_->call->Cancel(); }

Client::Client(const std::string& address, const ClientOptions& options)
    : channel_(internal::Connect(address, options)) {}

Result Client::Fit(const Input& input, const v1::FitOptions& options, const Observer& observer) const {
  const Batch rows(input);
  FitStream stream = OpenFit(options);
  stream.state_->Write(rows, /*whole=*/true);
  return stream.Finish(observer);
}

FitStream Client::OpenFit(const v1::FitOptions& options, const std::string& store_model) const {
  v1::FitRequest request;
  request.mutable_start()->set_store_model(store_model);
  *request.mutable_start()->mutable_options() = options;
  return FitStream(std::make_unique<FitStream::State>(*channel_, std::move(request)));
}

Coordinates Client::Transform(std::string model, const Input& input, const TransformOptions& options) const {
  return TransformAll(OpenTransform(std::move(model), options), input);
}

Coordinates Client::Transform(const ModelName& model, const Input& input, const TransformOptions& options) const {
  return TransformAll(OpenTransform(model, options), input);
}

TransformStream Client::OpenTransform(std::string model, const TransformOptions& options) const {
  return TransformStream(std::make_unique<TransformStream::State>(*channel_, Opening(options), std::move(model)));
}

TransformStream Client::OpenTransform(const ModelName& model, const TransformOptions& options) const {
  v1::TransformRequest request = Opening(options);
  request.mutable_start()->set_model_name(model.name);
  return TransformStream(std::make_unique<TransformStream::State>(*channel_, std::move(request), std::nullopt));
}

Array<double> Client::Decode(const std::string& model, const Input& input, const DecodeOptions& options) const {
  return DecodeAll(*channel_, &model, {}, input, options);
}

Array<double> Client::Decode(const ModelName& model, const Input& input, const DecodeOptions& options) const {
  return DecodeAll(*channel_, nullptr, model.name, input, options);
}

}  // namespace seifert
