// The calls on datasets and stored models, but for Append.

#include "seifert/dataset.h"

#include <utility>

#include "download.h"
#include "seifert/client.h"
#include "transport.h"
#include "upload.h"

namespace seifert {
namespace {

template <typename Request>
Request Named(const std::string& name) {
  Request request;
  request.set_name(name);
  return request;
}

}  // namespace

struct WatchStream::State {
  std::unique_ptr<internal::WatchCall> call;
};

WatchStream::WatchStream(std::unique_ptr<State> state) : state_(std::move(state)) {}
WatchStream::WatchStream(WatchStream&& other) noexcept = default;
WatchStream& WatchStream::operator=(WatchStream&& other) noexcept = default;
WatchStream::~WatchStream() = default;

v1::WatchUpdate WatchStream::Read() {
  for (v1::WatchResponse response; internal::ReadWhole(*state_->call, response);) {
    if (response.has_update()) {
      return std::move(*response.mutable_update());
    }
  }
  throw internal::Incomplete("another update");
}

void WatchStream::Cancel() { state_->call->Cancel(); }

void Client::CreateDataset(const std::string& name, const Input& like, v1::BaseSpace space, v1::BaseMap map) const {
  v1::FitOptions defaults;
  defaults.set_base_space(space);
  defaults.set_base_map(map);
  CreateDatasetWith(name, like, defaults);
}

void Client::CreateDatasetWith(const std::string& name, const Input& like, const v1::FitOptions& defaults) const {
  auto request = Named<v1::CreateDatasetRequest>(name);
  *request.mutable_arrays() = internal::Batch(like).Headers(/*whole=*/false);
  request.set_base_space(defaults.base_space());
  request.set_base_map(defaults.base_map());
  request.set_particles(defaults.particles());
  request.set_phase_flipped(defaults.phase_flipped());
  channel_->Ask(request);
}

v1::GetDatasetResponse Client::GetDataset(const std::string& name, bool verify) const {
  auto request = Named<v1::GetDatasetRequest>(name);
  request.set_verify(verify);
  return channel_->Ask(request);
}

std::vector<v1::Dataset> Client::ListDatasets() const {
  const v1::ListDatasetsResponse response = channel_->Ask(v1::ListDatasetsRequest());
  return {response.datasets().begin(), response.datasets().end()};
}

void Client::DeleteDataset(const std::string& name) const { channel_->Ask(Named<v1::DeleteDatasetRequest>(name)); }

WatchStream Client::Watch(const std::string& dataset, const v1::FitOptions& options,
                          std::chrono::duration<double> interval) const {
  v1::WatchRequest request;
  request.set_dataset(dataset);
  *request.mutable_options() = options;
  request.set_interval_seconds(interval.count());
  auto state = std::make_unique<WatchStream::State>();
  state->call = channel_->Watch(request);
  return WatchStream(std::move(state));
}

Result Client::FitDataset(const std::string& dataset, const DatasetFitOptions& options,
                          const Observer& observer) const {
  v1::FitRequest request;
  v1::FitStart& start = *request.mutable_start();
  start.set_dataset(dataset);
  *start.mutable_options() = options.fit;
  start.set_store_model(options.store_model);
  if (options.rows) {
    start.set_dataset_rows(*options.rows);
  }
  const auto call = channel_->Fit();
  call->Write(request);
  call->CloseSend();
  return internal::Collect(*call, observer);
}

v1::StoredModel Client::GetModel(const std::string& name) const {
  return channel_->Ask(Named<v1::GetModelRequest>(name)).model();
}

std::vector<v1::StoredModel> Client::ListModels() const {
  const v1::ListModelsResponse response = channel_->Ask(v1::ListModelsRequest());
  return {response.models().begin(), response.models().end()};
}

void Client::DeleteModel(const std::string& name) const { channel_->Ask(Named<v1::DeleteModelRequest>(name)); }

}  // namespace seifert
