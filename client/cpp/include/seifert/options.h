#ifndef SEIFERT_OPTIONS_H_
#define SEIFERT_OPTIONS_H_

#include <chrono>
#include <optional>
#include <string>

namespace seifert {

// How a Client connects and calls.
struct ClientOptions {
  // By default TLS is on if a certificate file or a server name is given, or if a token would leave
  // this machine.
  std::optional<bool> tls;
  // PEM certificates that vouch for the server. Default: gRPC's public roots.
  std::string ca_file;
  // The client's PEM certificate and key, for mutual TLS.
  std::string cert_file;
  std::string key_file;
  // The name in the server's certificate, if it is not the address's.
  std::string server_name;
  // A bearer token, sent with each call.
  std::string token;
  // How long each call may take, from its opening to its end.
  std::optional<std::chrono::milliseconds> timeout;
  // Whether a call waits for the server to come up, instead of failing at once.
  bool wait_for_ready = false;
};

}  // namespace seifert

#endif  // SEIFERT_OPTIONS_H_
