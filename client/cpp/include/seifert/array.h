#ifndef SEIFERT_ARRAY_H_
#define SEIFERT_ARRAY_H_

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "seifert/error.h"
#include "seifert/v1/tensor.pb.h"

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "Seifert sends arrays as they lie in memory, which must be little-endian."
#endif

namespace seifert {

using Shape = std::vector<std::int64_t>;

// The API's name for an element type.
template <typename T>
constexpr v1::DType DTypeOf() {
  if constexpr (std::is_same_v<T, float>) {
    return v1::D_TYPE_FLOAT32;
  } else if constexpr (std::is_same_v<T, double>) {
    return v1::D_TYPE_FLOAT64;
  } else if constexpr (std::is_same_v<T, std::int8_t>) {
    return v1::D_TYPE_INT8;
  } else if constexpr (std::is_same_v<T, std::int32_t>) {
    return v1::D_TYPE_INT32;
  } else {
    static_assert(std::is_same_v<T, std::int64_t>, "an element is a float, double, int8_t, int32_t or int64_t");
    return v1::D_TYPE_INT64;
  }
}

// An array that owns its values, in row-major order. With no shape, it is absent.
template <typename T>
struct Array {
  Shape shape;
  std::vector<T> values;
};

// Copies a tensor, such as a cochain's values. Throws InputError if its elements are not of type T.
template <typename T>
Array<T> ToArray(const v1::Tensor& tensor) {
  if (tensor.shape().empty()) {
    return {};
  }
  if (tensor.dtype() != DTypeOf<T>()) {
    throw InputError("the tensor holds " + v1::DType_Name(tensor.dtype()) + ", not " + v1::DType_Name(DTypeOf<T>()),
                     "dtype");
  }
  Array<T> array{Shape(tensor.shape().begin(), tensor.shape().end()), std::vector<T>(tensor.data().size() / sizeof(T))};
  if (!array.values.empty()) {
    std::memcpy(array.values.data(), tensor.data().data(), array.values.size() * sizeof(T));
  }
  return array;
}

// Copies an array into a tensor, as for FitOptions.landmarks.
template <typename T>
v1::Tensor ToTensor(const Array<T>& array) {
  v1::Tensor tensor;
  tensor.set_dtype(DTypeOf<T>());
  tensor.mutable_shape()->Add(array.shape.begin(), array.shape.end());
  tensor.set_data(array.values.data(), array.values.size() * sizeof(T));
  return tensor;
}

// A view of whole rows in the caller's memory: `size` row-major values of type float or double. Set
// numbers may also be int32_t or int64_t. An empty row shape means one value per row.
class Rows {
 public:
  template <typename T>
  Rows(const T* values, std::size_t size, Shape row_shape = {})
      : data_(values), size_(size), value_bytes_(sizeof(T)), dtype_(DTypeOf<T>()), row_shape_(std::move(row_shape)) {}

  template <typename T>
  explicit Rows(const std::vector<T>& values, Shape row_shape = {})
      : Rows(values.data(), values.size(), std::move(row_shape)) {}

  // The view would outlive its values.
  template <typename T>
  explicit Rows(std::vector<T>&& values, Shape row_shape = {}) = delete;

  [[nodiscard]] const void* data() const { return data_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t value_bytes() const { return value_bytes_; }
  [[nodiscard]] v1::DType dtype() const { return dtype_; }
  [[nodiscard]] const Shape& row_shape() const { return row_shape_; }

 private:
  const void* data_;
  std::size_t size_;
  std::size_t value_bytes_;
  v1::DType dtype_;
  Shape row_shape_;
};

// The same rows of each array of a call; see Arrays in tensor.proto.
struct Input {
  std::optional<Rows> samples{};
  std::optional<Rows> base{};
  std::optional<Rows> member_sets{};
  std::optional<Rows> member_weights{};
  std::optional<Rows> local_angles{};
};

}  // namespace seifert

#endif  // SEIFERT_ARRAY_H_
