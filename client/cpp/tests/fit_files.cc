// Fits raw float64 files of samples and of base points on the sphere, and writes what came back.
//
//   fit_files address=ADDR dir=DIR width=N [ca_file=F cert_file=F key_file=F server_name=NAME token=T]

#include <cstddef>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <map>
#include <string>
#include <vector>

#include "seifert/client.h"

namespace {

std::vector<double> ReadValues(const std::string& path) {
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  file.exceptions(std::ios::failbit);
  const std::streamsize bytes = file.tellg();
  std::vector<double> values(static_cast<std::size_t>(bytes) / sizeof(double));
  file.seekg(0).read(reinterpret_cast<char*>(values.data()), bytes);
  return values;
}

void Write(const std::string& path, const std::string& bytes) { std::ofstream(path, std::ios::binary) << bytes; }

void Run(std::map<std::string, std::string> arguments) {
  seifert::ClientOptions connection;
  connection.ca_file = arguments["ca_file"];
  connection.cert_file = arguments["cert_file"];
  connection.key_file = arguments["key_file"];
  connection.server_name = arguments["server_name"];
  connection.token = arguments["token"];
  const seifert::Client client(arguments["address"], connection);

  const std::string dir = arguments["dir"];
  const std::vector<double> samples = ReadValues(dir + "/samples");
  const std::vector<double> base = ReadValues(dir + "/base");
  const seifert::Input input{seifert::Rows(samples, {std::stoll(arguments["width"])}), seifert::Rows(base, {3})};
  seifert::v1::FitOptions options;
  options.set_base_space(seifert::v1::BASE_SPACE_SPHERE);

  const seifert::Result result = client.Fit(input, options);
  Write(dir + "/summary", result.summary.SerializeAsString());
  Write(dir + "/model", result.model);
  Write(dir + "/coordinates", seifert::ToTensor(result.coordinates.values).data());
  Write(dir + "/transformed", seifert::ToTensor(client.Transform(result.model, input).values).data());
}

}  // namespace

int main(int argc, char** argv) {
  try {
    std::map<std::string, std::string> arguments;
    for (const std::string& pair : std::vector<std::string>(argv + 1, argv + argc)) {
      arguments[pair.substr(0, pair.find('='))] = pair.substr(pair.find('=') + 1);
    }
    Run(arguments);
    return 0;
  } catch (const seifert::Error& error) {
    std::cerr << error.what() << '\n';
    return static_cast<int>(error.code());
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 100;
  }
}
