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

// Reads google.rpc.Status by field number, since its generated code is not installed with gRPC.
std::string ViolatedField(const std::string& status) {
  constexpr int kDetails = 3;
  constexpr int kTypeUrl = 1;
  constexpr int kValue = 2;
  constexpr int kViolations = 1;
  constexpr int kField = 1;
  const std::string detail = Field(status, kDetails);
  if (Field(detail, kTypeUrl) != "type.googleapis.com/google.rpc.BadRequest") {
    return {};
  }
  return Field(Field(Field(detail, kValue), kViolations), kField);
}

[[noreturn]] void Throw(const grpc::Status& status) {
  if (status.error_code() != grpc::StatusCode::INVALID_ARGUMENT) {
    throw Error(static_cast<Code>(status.error_code()), status.error_message());
  }
  const std::string path = ViolatedField(status.error_details());  // such as "samples[7][2]"
  std::array<std::int64_t, 2> place{-1, -1};
  std::size_t bracket = path.find('[');
  for (std::int64_t& index : place) {
    if (bracket != std::string::npos) {
      std::from_chars(&path[bracket + 1], &path[path.size()], index);
      bracket = path.find('[', bracket + 1);
    }
  }
  throw InputError(status.error_message(), path.substr(0, path.find('[')), place[0], place[1]);
}

using Stub = v1::SeifertService::Stub;

template <typename Request, typename Response>
class GrpcCall final : public Call<Request, Response> {
 public:
  using Stream = grpc::ClientReaderWriter<Request, Response>;
  using Method = std::unique_ptr<Stream> (Stub::*)(grpc::ClientContext*);

  GrpcCall(std::shared_ptr<Stub> stub, Method method, const ClientOptions& options) : stub_(std::move(stub)) {
    if (options.timeout) {
      context_.set_deadline(std::chrono::system_clock::now() + *options.timeout);
    }
    if (!options.token.empty()) {
      context_.AddMetadata("authorization", "Bearer " + options.token);
    }
    context_.set_wait_for_ready(options.wait_for_ready);
    stream_ = ((*stub_).*method)(&context_);
  }

  ~GrpcCall() override {
    if (!status_) {
      context_.TryCancel();
      Drain();
    }
  }

  void Write(const Request& request) override {
    if (status_ || !stream_->Write(request)) {  // a failed write says nothing; the status does
      End();
      throw Error(Code::kFailedPrecondition, "the call has ended");
    }
  }

  void CloseSend() override {
    if (status_ || !stream_->WritesDone()) {
      End();
    }
  }

  bool Read(Response& response) override {
    if (!status_ && stream_->Read(&response)) {
      return true;
    }
    End();
    return false;
  }

  void Cancel() override { context_.TryCancel(); }

 private:
  // The status comes only after every response has been read.
  void Drain() {
    for (Response unread; stream_->Read(&unread);) {
    }
    status_ = stream_->Finish();
  }

  void End() {
    if (!status_) {
      Drain();
    }
    if (!status_->ok()) {
      Throw(*status_);
    }
  }

  std::shared_ptr<Stub> stub_;
  grpc::ClientContext context_;
  std::unique_ptr<Stream> stream_;
  std::optional<grpc::Status> status_;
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
    return std::make_unique<GrpcCall<v1::FitRequest, v1::FitResponse>>(stub_, &Stub::Fit, options_);
  }

  [[nodiscard]] std::unique_ptr<TransformCall> Transform() const override {
    return std::make_unique<GrpcCall<v1::TransformRequest, v1::TransformResponse>>(stub_, &Stub::Transform, options_);
  }

 private:
  std::shared_ptr<Stub> stub_;
  ClientOptions options_;
};

}  // namespace

std::shared_ptr<const Channel> Connect(const std::string& address, const ClientOptions& options) {
  return std::make_shared<GrpcChannel>(address, options);
}

}  // namespace seifert::internal
