// Puts the pieces of a call's results together.

#ifndef SEIFERT_SRC_DOWNLOAD_H_
#define SEIFERT_SRC_DOWNLOAD_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "seifert/client.h"
#include "transport.h"

namespace seifert::internal {

inline Error Incomplete(const std::string& missing) {
  return {Code::kInternal, "the server ended the call without " + missing};
}

// Is Reader::Read, with an oversized response joined from its parts.
template <typename Response>
bool ReadWhole(Reader<Response>& call, Response& response) {
  std::string parts;
  while (call.Read(response)) {
    if (!response.has_oversized()) {
      return true;
    }
    parts += response.oversized().data();
    if (response.oversized().last()) {
      if (!response.ParseFromString(parts)) {
        throw Error(Code::kInternal, "the server sent an event that cannot be parsed");
      }
      return true;
    }
  }
  if (!parts.empty()) {
    throw Incomplete("the last part of an event");
  }
  return false;
}

template <typename T>
void AppendRows(Array<T>& whole, Array<T> piece) {
  if (whole.shape.empty()) {
    whole = std::move(piece);
  } else if (!piece.shape.empty()) {
    whole.shape[0] += piece.shape[0];
    whole.values.insert(whole.values.end(), piece.values.begin(), piece.values.end());
  }
}

template <typename T>
void Widen(Array<T>& matrix, std::int64_t columns, T padding) {
  const std::int64_t old_columns = matrix.shape[1];
  if (old_columns == columns) {
    return;
  }
  std::vector<T> wider(static_cast<std::size_t>(matrix.shape[0] * columns), padding);
  for (std::int64_t row = 0; row < matrix.shape[0]; ++row) {
    std::copy_n(matrix.values.begin() + row * old_columns, old_columns, wider.begin() + row * columns);
  }
  matrix = {{matrix.shape[0], columns}, std::move(wider)};
}

// Appends the rows of a matrix whose width may differ from chunk to chunk.
template <typename T>
void AppendPadded(Array<T>& whole, const v1::Tensor& tensor, T padding) {
  Array<T> piece = ToArray<T>(tensor);
  if (piece.shape.empty()) {
    return;
  }
  if (piece.shape.size() != 2 || piece.shape[0] < 0 || piece.shape[1] < 0 ||
      static_cast<std::size_t>(piece.shape[0] * piece.shape[1]) != piece.values.size()) {
    throw Error(Code::kInternal, "the server sent a matrix that does not match its shape");
  }
  if (!whole.shape.empty()) {
    const std::int64_t columns = std::max(whole.shape[1], piece.shape[1]);
    Widen(whole, columns, padding);
    Widen(piece, columns, padding);
  }
  AppendRows(whole, std::move(piece));
}

inline void Append(Coordinates& whole, const v1::Coordinates& chunk) {
  whole.rows += chunk.rows();
  const auto uncovered = ToArray<std::int64_t>(chunk.uncovered_rows()).values;
  whole.uncovered_rows.insert(whole.uncovered_rows.end(), uncovered.begin(), uncovered.end());
  AppendRows(whole.values, ToArray<double>(chunk.values()));
  AppendRows(whole.base, ToArray<double>(chunk.base()));
  AppendRows(whole.frames, ToArray<double>(chunk.frames()));
  AppendRows(whole.classifying_map, ToArray<double>(chunk.classifying_map()));
  AppendRows(whole.scores, ToArray<double>(chunk.scores()));
  AppendRows(whole.fiber_angles, ToArray<double>(chunk.fiber_angles()));
  const auto cut = ToArray<std::int64_t>(chunk.cut_rows()).values;
  whole.cut_rows.insert(whole.cut_rows.end(), cut.begin(), cut.end());
  AppendPadded(whole.member_sets, chunk.member_sets(), std::int32_t{-1});
  AppendPadded(whole.member_weights, chunk.member_weights(), 0.0);
  AppendPadded(whole.local_angles, chunk.local_angles(), std::numeric_limits<double>::quiet_NaN());
}

// Moves an event into the result. The summary repeats the quality and the persistence.
inline void Keep(Result& result, v1::FitResponse& event) {
  switch (event.event_case()) {
    case v1::FitResponse::kCover:
      result.cover = std::move(*event.mutable_cover());
      break;
    case v1::FitResponse::kTrivialization:
      result.trivializations.push_back(std::move(*event.mutable_trivialization()));
      break;
    case v1::FitResponse::kWitness:
      result.witness = std::move(*event.mutable_witness());
      break;
    case v1::FitResponse::kClasses:
      result.classes = std::move(*event.mutable_classes());
      break;
    case v1::FitResponse::kReduction:
      result.reduction = std::move(*event.mutable_reduction());
      break;
    case v1::FitResponse::kBaseDiagram:
      result.base_diagram = std::move(*event.mutable_base_diagram());
      break;
    case v1::FitResponse::kSummary:
      result.summary = std::move(*event.mutable_summary());
      break;
    case v1::FitResponse::kCoordinates:
      Append(result.coordinates, event.coordinates());
      break;
    case v1::FitResponse::kModel:
      result.model += event.model().data();
      break;
    default:
      break;
  }
}

inline Result Collect(FitCall& call, const Observer& observer) {
  Result result;
  bool answered = false;
  bool model_open = false;
  for (v1::FitResponse event; ReadWhole(call, event);) {
    if (observer) {
      observer(event);
    }
    answered = answered || event.has_summary();
    model_open = event.has_model() ? !event.model().last() : model_open;
    Keep(result, event);
  }
  if (!answered || model_open) {
    throw Incomplete(model_open ? "all of the model" : "a summary");
  }
  std::sort(result.trivializations.begin(), result.trivializations.end(),
            [](const auto& a, const auto& b) { return a.set() < b.set(); });
  return result;
}

}  // namespace seifert::internal

#endif  // SEIFERT_SRC_DOWNLOAD_H_
