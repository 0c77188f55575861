#include "transport.h"

#include <google/protobuf/unknown_field_set.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>
#include <grpcpp/support/channel_arguments.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <fstream>
#include <optional>
#include <sstream>
#include <string_view>
#include <utility>

#include "seifert/v1/service.grpc.pb.h"

namespace seifert::internal {
namespace {

// Returns the first length-delimited field of that number in a serialized message.
std::string Field(const std::string& message, int number) {
  google::protobuf::UnknownFieldSet fields;
  if (fields.ParseFromString(message)) {
    for (int i = 0; i < fields.field_count(); ++i) {
      const auto& field = fields.field(i);
      if (field.number() == number && field.type() == google::protobuf::UnknownField::TYPE_LENGTH_DELIMITED) {
        return std::string(field.length_delimited());
      }
    }
  }
  return {};
}

// Returns the status's first detail, if it is of that type. It reads google.rpc.Status by field number,
// since its generated code is not installed with gRPC.
std::optional<std::string> Detail(const grpc::Status& status, const std::string& type) {
  constexpr int kDetails = 3;
  constexpr int kTypeUrl = 1;
  constexpr int kValue = 2;
  const std::string detail = Field(status.error_details(), kDetails);
  if (Field(detail, kTypeUrl) != "type.googleapis.com/google.rpc." + type) {
    return std::nullopt;
  }
  return Field(detail, kValue);
}

std::string ViolatedField(const grpc::Status& status) {
  constexpr int kViolations = 1;
  constexpr int kField = 1;
  return Field(Field(Detail(status, "BadRequest").value_or(""), kViolations), kField);
}

InputError Located(const grpc::Status& status) {
  const std::string path = ViolatedField(status);  // such as "samples[7][2]"
  std::array<std::int64_t, 2> place{-1, -1};
  std::size_t bracket = path.find('[');
  for (std::int64_t& index : place) {
    if (bracket != std::string::npos) {
      std::from_chars(&path[bracket + 1], &path[path.size()], index);
      bracket = path.find('[', bracket + 1);
    }
  }
  return {status.error_message(), path.substr(0, path.find('[')), place[0], place[1]};
}

[[noreturn]] void Throw(const grpc::Status& status) {
  switch (const auto code = static_cast<Code>(status.error_code())) {
    case Code::kInvalidArgument:
      throw Located(status);
    case Code::kNotFound:
      throw NotFoundError(status.error_message());
    case Code::kAlreadyExists:
      throw AlreadyExistsError(status.error_message());
    case Code::kFailedPrecondition:
      throw PreconditionError(status.error_message());
    case Code::kDataLoss:
      throw DataLossError(status.error_message());
    default:
      throw Error(code, status.error_message(), code == Code::kUnavailable || Detail(status, "RetryInfo").has_value());
  }
}

using Stub = v1::SeifertService::Stub;

void Prepare(grpc::ClientContext& context, const ClientOptions& options) {
  if (options.timeout) {
    context.set_deadline(std::chrono::system_clock::now() + *options.timeout);
  }
  if (!options.token.empty()) {
    context.AddMetadata("authorization", "Bearer " + options.token);
  }
  context.set_wait_for_ready(options.wait_for_ready);
}

// The reading side of `Interface`, on one of gRPC's streams.
template <typename Interface, typename Stream, typename Response>
class GrpcReader : public Interface {
 public:
  template <typename Method, typename... Requests>
  GrpcReader(std::shared_ptr<Stub> stub, const ClientOptions& options, Method method, const Requests&... requests)
      : stub_(std::move(stub)) {
    Prepare(context_, options);
    stream_ = ((*stub_).*method)(&context_, requests...);
  }

  ~GrpcReader() override {
    if (!status_) {
      context_.TryCancel();
      Drain();
    }
  }

  bool Read(Response& response) final {
    if (!status_ && stream_->Read(&response)) {
      return true;
    }
    End();
    return false;
  }

  void Cancel() final { context_.TryCancel(); }

 protected:
  [[nodiscard]] bool ended() const { return status_.has_value(); }
  Stream& stream() { return *stream_; }

  void End() {
    if (!status_) {
      Drain();
    }
    if (!status_->ok()) {
      Throw(*status_);
    }
  }

 private:
  // The status comes only after every response has been read.
  void Drain() {
    for (Response unread; stream_->Read(&unread);) {
    }
    status_ = stream_->Finish();
  }

  std::shared_ptr<Stub> stub_;
  grpc::ClientContext context_;
  std::unique_ptr<Stream> stream_;
  std::optional<grpc::Status> status_;
};

template <typename Request, typename Response>
class GrpcCall final
    : public GrpcReader<Call<Request, Response>, grpc::ClientReaderWriter<Request, Response>, Response> {
 public:
  using GrpcCall::GrpcReader::GrpcReader;

  void Write(const Request& request) override {
    if (this->ended() || !this->stream().Write(request)) {  // a failed write says nothing; the status does
      this->End();
      throw PreconditionError("the call has ended");
    }
  }

  void CloseSend() override {
    if (this->ended() || !this->stream().WritesDone()) {
      this->End();
    }
  }
};

std::string ReadPem(const std::string& option, const std::string& path) {
  std::ostringstream contents;
  if (!path.empty() && !(contents << std::ifstream(path).rdbuf())) {
    throw Invalid(option, "cannot read " + path);
  }
  return contents.str();
}

bool IsUnix(std::string_view address) { return address.rfind("unix:", 0) == 0; }

bool IsThisMachine(std::string_view address) {
  const std::string_view host = address.substr(0, address.rfind(':'));
  const bool loopback = host.rfind("127.", 0) == 0 && host.find_first_not_of("0123456789.") == std::string_view::npos;
  return loopback || host == "localhost" || host == "[::1]" || IsUnix(address);
}

std::string_view WithoutScheme(std::string_view address) {
  for (const std::string_view scheme : {"dns:///", "dns:", "ipv4:", "ipv6:"}) {
    if (address.rfind(scheme, 0) == 0) {
      return address.substr(scheme.size());
    }
  }
  return address;
}

std::shared_ptr<grpc::ChannelCredentials> Credentials(const std::string& address, const ClientOptions& options) {
  const bool implied = !options.ca_file.empty() || !options.cert_file.empty() || !options.server_name.empty();
  if (options.cert_file.empty() != options.key_file.empty()) {
    throw Invalid("key_file", "cert_file and key_file go together");
  }
  if (implied && !options.tls.value_or(true)) {
    throw Invalid("tls", "it is false, but certificates or a server name are given");
  }
  if (std::any_of(options.token.begin(), options.token.end(), [](char c) { return c < '!' || c > '~'; })) {
    throw Invalid("token", "it must be printable ASCII, with no spaces or line ends");
  }
  if (!options.tls.value_or(implied || (!options.token.empty() && !IsThisMachine(address)))) {
    return grpc::InsecureChannelCredentials();
  }
  grpc::SslCredentialsOptions files;
  files.pem_root_certs = ReadPem("ca_file", options.ca_file);
  files.pem_cert_chain = ReadPem("cert_file", options.cert_file);
  files.pem_private_key = ReadPem("key_file", options.key_file);
  return grpc::SslCredentials(files);
}

grpc::ChannelArguments Arguments(const std::string& address, const ClientOptions& options) {
  grpc::ChannelArguments arguments;
  // Pings find a server that has vanished during a long, silent computation.
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 30'000);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 60'000);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  // With retries on, gRPC keeps a copy of what it has sent.
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  // By default a server that has come back would go unnoticed for up to two minutes.
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 200);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 5'000);
  // A shared connection would pass its back-off on to a new client.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  if (IsThisMachine(WithoutScheme(address))) {
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);  // a proxy would see the token, and reach its own machine
  }
  if (!options.server_name.empty()) {
    arguments.SetSslTargetNameOverride(options.server_name);
  } else if (IsUnix(address)) {
    arguments.SetString(GRPC_ARG_DEFAULT_AUTHORITY, "localhost");
  }
  return arguments;
}

class GrpcChannel final : public Channel {
 public:
  GrpcChannel(const std::string& address, const ClientOptions& options)
      : stub_(v1::SeifertService::NewStub(
            grpc::CreateCustomChannel(address, Credentials(address, options), Arguments(address, options)))),
        options_(options) {}

  [[nodiscard]] std::unique_ptr<FitCall> Fit() const override {
    return std::make_unique<GrpcCall<v1::FitRequest, v1::FitResponse>>(stub_, options_, &Stub::Fit);
  }

  [[nodiscard]] std::unique_ptr<TransformCall> Transform() const override {
    return std::make_unique<GrpcCall<v1::TransformRequest, v1::TransformResponse>>(stub_, options_, &Stub::Transform);
  }

  [[nodiscard]] std::unique_ptr<DecodeCall> Decode() const override {
    return std::make_unique<GrpcCall<v1::DecodeRequest, v1::DecodeResponse>>(stub_, options_, &Stub::Decode);
  }

  [[nodiscard]] std::unique_ptr<AppendCall> Append() const override {
    return std::make_unique<GrpcCall<v1::AppendRequest, v1::AppendResponse>>(stub_, options_, &Stub::Append);
  }

  [[nodiscard]] std::unique_ptr<WatchCall> Watch(const v1::WatchRequest& request) const override {
    using Watcher = GrpcReader<WatchCall, grpc::ClientReader<v1::WatchResponse>, v1::WatchResponse>;
    return std::make_unique<Watcher>(stub_, options_, &Stub::Watch, request);
  }

  v1::CreateDatasetResponse Ask(const v1::CreateDatasetRequest& request) const override {
    return Unary(&Stub::CreateDataset, request);
  }
  v1::GetDatasetResponse Ask(const v1::GetDatasetRequest& request) const override {
    return Unary(&Stub::GetDataset, request);
  }
  v1::ListDatasetsResponse Ask(const v1::ListDatasetsRequest& request) const override {
    return Unary(&Stub::ListDatasets, request);
  }
  v1::DeleteDatasetResponse Ask(const v1::DeleteDatasetRequest& request) const override {
    return Unary(&Stub::DeleteDataset, request);
  }
  v1::GetModelResponse Ask(const v1::GetModelRequest& request) const override {
    return Unary(&Stub::GetModel, request);
  }
  v1::ListModelsResponse Ask(const v1::ListModelsRequest& request) const override {
    return Unary(&Stub::ListModels, request);
  }
  v1::DeleteModelResponse Ask(const v1::DeleteModelRequest& request) const override {
    return Unary(&Stub::DeleteModel, request);
  }

 private:
  template <typename Request, typename Response>
  Response Unary(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
                 const Request& request) const {
    grpc::ClientContext context;
    Prepare(context, options_);
    Response response;
    if (const grpc::Status status = ((*stub_).*method)(&context, request, &response); !status.ok()) {
      Throw(status);
    }
    return response;
  }

  std::shared_ptr<Stub> stub_;
  ClientOptions options_;
};

}  // namespace

std::shared_ptr<const Channel> Connect(const std::string& address, const ClientOptions& options) {
  return std::make_shared<GrpcChannel>(address, options);
}

}  // namespace seifert::internal
