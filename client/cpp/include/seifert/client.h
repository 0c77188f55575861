// Calls a Seifert server. Options and findings are the API's own messages, whose .proto files are their
// reference. Every failure is thrown as a seifert::Error. No header of gRPC's is included.

#ifndef SEIFERT_CLIENT_H_
#define SEIFERT_CLIENT_H_

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "seifert/array.h"
#include "seifert/dataset.h"
#include "seifert/error.h"
#include "seifert/options.h"
#include "seifert/v1/service.pb.h"

namespace seifert {

namespace internal {
class Channel;
}  // namespace internal

// Results for consecutive rows; see Coordinates in trivialization.proto. Extras are absent unless
// they were asked for.
struct Coordinates {
  std::int64_t first_row = 0;
  std::int64_t rows = 0;
  // One angle per row, or rows x dimension for a bundle map. NaN for an uncovered row.
  Array<double> values;
  std::vector<std::int64_t> uncovered_rows;
  Array<double> base;
  Array<std::int32_t> member_sets;
  Array<double> member_weights;
  Array<double> local_angles;
  Array<double> frames;
  Array<double> classifying_map;
  // The share of the fit's rows that lie farther from the bundle than each of these.
  Array<double> scores;
  // One angle per row, whatever the bundle. It jumps between the cut rows of a twisted one.
  Array<double> fiber_angles;
  std::vector<std::int64_t> cut_rows;
};

// All that a fit sent. An inconclusive fit is a result too, so check summary.conclusive().
struct Result {
  // This holds the quality and the persistence too.
  v1::Summary summary;
  std::optional<v1::Cover> cover;
  // In order of set.
  std::vector<v1::Trivialization> trivializations;
  std::optional<v1::Witness> witness;
  std::optional<v1::Classes> classes;
  std::optional<v1::Reduction> reduction;
  std::optional<v1::Diagram> base_diagram;
  Coordinates coordinates;
  // The bytes of a model file, as in the command's model.pb. Empty if the fit made none.
  std::string model;
};

// Sees each event of a fit as it comes. If it throws, the call is cancelled.
using Observer = std::function<void(const v1::FitResponse&)>;

// A fit whose rows are sent as they become available. Destroying it early cancels the call.
class FitStream {
 public:
  FitStream(FitStream&& other) noexcept;
  FitStream& operator=(FitStream&& other) noexcept;
  ~FitStream();

  // Sends more rows, whose memory is free for reuse on return. The first batch fixes the arrays, their
  // types and their row shapes.
  void Write(const Input& batch);
  // Ends the upload and waits for the result.
  Result Finish(const Observer& observer = {});
  // Makes the call fail with Code::kCancelled. This method alone may be called from another thread.
  void Cancel();

 private:
  friend class Client;
  struct State;
  explicit FitStream(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

// Gives rows their coordinates as they become available. Destroying it early cancels the call.
class TransformStream {
 public:
  TransformStream(TransformStream&& other) noexcept;
  TransformStream& operator=(TransformStream&& other) noexcept;
  ~TransformStream();

  // Is as in FitStream. It may be called any number of times before a Read.
  void Write(const Input& batch);
  // Waits for the results of all the rows written since the last Read.
  Coordinates Read();
  // Is a last Read that ends the call.
  Coordinates Finish();
  // Is as in FitStream.
  void Cancel();

 private:
  friend class Client;
  struct State;
  explicit TransformStream(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

struct TransformOptions {
  v1::Extras extras;
  // Default: all of the server's cores.
  int workers = 0;
};

struct DecodeOptions {
  // The base points are as in Coordinates::base, whatever form and units the fit was given them in.
  bool canonical_base = false;
  // Default: all of the server's cores.
  int workers = 0;
};

// Names a model that the server keeps.
struct ModelName {
  std::string name;
};

// A client is cheap to copy and safe to share between threads, and its streams may outlive it.
class Client {
 public:
  // The address is "host:port" or "unix:PATH". The connection is made on the first call.
  explicit Client(const std::string& address, const ClientOptions& options = {});

  // Finds the circle bundle that the input fills.
  [[nodiscard]] Result Fit(const Input& input, const v1::FitOptions& options = {}, const Observer& observer = {}) const;
  // With `store_model`, the server keeps the model under that name.
  [[nodiscard]] FitStream OpenFit(const v1::FitOptions& options = {}, const std::string& store_model = {}) const;

  // Gives new rows their coordinates. They need the arrays that the model's fit had.
  [[nodiscard]] Coordinates Transform(std::string model, const Input& input,
                                      const TransformOptions& options = {}) const;
  [[nodiscard]] TransformStream OpenTransform(std::string model, const TransformOptions& options = {}) const;

  // The inverse of Transform: returns the typical sample at each row's base point and coordinates, in the
  // shape and units of the fit's samples. The input's `samples` are the coordinates, or one fiber angle per
  // row. Its `base` is needed even if the fit had a base map.
  [[nodiscard]] Array<double> Decode(const std::string& model, const Input& input,
                                     const DecodeOptions& options = {}) const;

  // The calls from here on need a server with a data directory.

  // Makes an empty dataset for rows of the types and shapes of `like`. Making it again is harmless.
  void CreateDataset(const std::string& name, const Input& like, v1::BaseSpace space = v1::BASE_SPACE_UNSPECIFIED,
                     v1::BaseMap map = v1::BASE_MAP_UNSPECIFIED) const;
  // The same, with all the options that a dataset keeps as the defaults of its fits: base_space, base_map,
  // particles and phase_flipped.
  void CreateDatasetWith(const std::string& name, const Input& like, const v1::FitOptions& defaults) const;
  // Describes a dataset and its producers. With `verify` the server reads every row, to find damage.
  [[nodiscard]] v1::GetDatasetResponse GetDataset(const std::string& name, bool verify = false) const;
  [[nodiscard]] std::vector<v1::Dataset> ListDatasets() const;
  void DeleteDataset(const std::string& name) const;

  // `producer` names the source of the rows, so that it can resume after a crash.
  [[nodiscard]] AppendStream OpenAppend(const std::string& dataset, const std::string& producer,
                                        const AppendOptions& options = {}) const;
  // `interval` is the least pause between updates. Default: the server's.
  [[nodiscard]] WatchStream Watch(const std::string& dataset, const v1::FitOptions& options = {},
                                  std::chrono::duration<double> interval = {}) const;
  // Fits the rows that the dataset has now.
  [[nodiscard]] Result FitDataset(const std::string& dataset, const DatasetFitOptions& options = {},
                                  const Observer& observer = {}) const;

  [[nodiscard]] v1::StoredModel GetModel(const std::string& name) const;
  [[nodiscard]] std::vector<v1::StoredModel> ListModels() const;
  void DeleteModel(const std::string& name) const;
  [[nodiscard]] Coordinates Transform(const ModelName& model, const Input& input,
                                      const TransformOptions& options = {}) const;
  [[nodiscard]] TransformStream OpenTransform(const ModelName& model, const TransformOptions& options = {}) const;
  [[nodiscard]] Array<double> Decode(const ModelName& model, const Input& input,
                                     const DecodeOptions& options = {}) const;

 private:
  std::shared_ptr<const internal::Channel> channel_;
};

}  // namespace seifert

#endif  // SEIFERT_CLIENT_H_
