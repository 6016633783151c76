// By the Khronos glTF 2.0 Specification. The JSON is read in place, rather than by a glTF library,
// so that its decimals stay exact and messages have a place. Only the buffers that hold the shape
// are loaded.
#include "io/gltf/gltf_document.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <utility>

#include <fmt/format.h>

#include "io/bytes.h"
#include "io/errors.h"
#include "io/file.h"
#include "io/mesh/soup.h"

namespace polychain::gltf {
namespace {

using namespace std::string_view_literals;

struct ComponentType {
  std::string_view code;  ///< OpenGL's.
  std::size_t size;
  int one;  ///< What stands for 1 if it is normalised.
  double (*load)(const char*);
};

template <class T>
constexpr ComponentType component_row(std::string_view code) {
  return {code, sizeof(T), sizeof(T) < 4 ? static_cast<int>(std::numeric_limits<T>::max()) : 1,
          [](const char* at) { return static_cast<double>(load<T>(at)); }};
}

const ComponentType& component_type(JsonView code) {
  static constexpr std::array types{
      component_row<std::int8_t>("5120"),   component_row<std::uint8_t>("5121"),
      component_row<std::int16_t>("5122"),  component_row<std::uint16_t>("5123"),
      component_row<std::uint32_t>("5125"), component_row<float>("5126")};
  const auto* found = std::ranges::find(types, code.source(), &ComponentType::code);
  if (found == types.end()) code.fail("there is no component type " + quote(code.source()));
  return *found;
}

/// The JSON of a file. A binary one has a header and chunks, each a length, a type and the bytes.
std::string unpack_json(const std::filesystem::path& path, std::optional<std::string>& binary) {
  std::string bytes = read_file(path);
  if (!bytes.starts_with("glTF")) return bytes;
  const auto fail = [&](std::size_t offset, std::string_view cause) {
    throw InputError(fmt::format("{}: byte {}: {}", path.string(), offset, cause));
  };
  const auto word_at = [&](std::size_t offset) {
    if (offset + 4 > bytes.size()) fail(bytes.size(), "the file is truncated");
    return load<std::uint32_t>(&bytes[offset]);
  };
  if (word_at(4) != 2) fail(4, fmt::format("glTF {} is not supported, only 2", word_at(4)));
  const std::size_t end = std::min<std::size_t>(word_at(8), bytes.size());
  std::optional<std::string> json;
  for (std::size_t at = 12; at + 8 <= end; at += 8 + std::size_t{word_at(at)}) {
    if (word_at(at) > bytes.size() - at - 8) fail(bytes.size(), "the file is truncated");
    const std::string_view type(&bytes[at + 4], 4);
    if (type == "JSON" && !json) json = bytes.substr(at + 8, word_at(at));
    if (type == "BIN\0"sv && !binary) binary = bytes.substr(at + 8, word_at(at));
  }
  if (!json) fail(12, "the JSON chunk is missing");
  return *std::move(json);
}

std::string from_base64(std::string_view digits, JsonView place) {
  constexpr std::string_view alphabet =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string bytes;
  unsigned bits = 0;
  int count = 0;
  for (const char c : digits) {
    if (c == '=' || is_space(c)) continue;
    const std::size_t value = alphabet.find(c);
    if (value == std::string_view::npos) place.fail("the data is not in Base64");
    bits = (bits & 0xff) << 6 | static_cast<unsigned>(value);
    count += 6;
    if (count < 8) continue;
    count -= 8;
    bytes += static_cast<char>(bits >> count);
  }
  return bytes;
}

}  // namespace

Document::Document(const std::filesystem::path& path, const ReadOptions& options)
    : path_(path),
      options_(options),
      text_(path.string(), unpack_json(path, binary_chunk_)),
      numbers_(text_, options.limits),
      root_(text_) {
  const JsonView asset = root_.at("asset");
  if (const auto name = asset.find("generator"); name && name->is_string())
    generator_ = name->string();
  const JsonView version = asset.at("version");
  if (!version.source().substr(version.is_string() ? 1 : 0).starts_with('2'))
    version.fail(fmt::format("glTF {} is not supported, only 2", quote(version.source())));
}

const std::vector<JsonView>& Document::list(const std::string& name) {
  const auto [entry, is_new] = lists_.try_emplace(name);
  if (const auto found = is_new ? root_.find(name) : std::nullopt) entry->second = found->items();
  return entry->second;
}

std::size_t Document::index(const std::string& name, JsonView value) {
  const std::size_t i = numbers_.count(without_zero_fraction(value.source()), "an index");
  if (i >= list(name).size())
    value.fail(fmt::format("\"{}\" has {} items, and none at {}", name, list(name).size(), i));
  return i;
}

std::size_t Document::whole(JsonView object, std::string_view key,
                            std::optional<std::size_t> otherwise) const {
  if (otherwise && !object.find(key)) return *otherwise;
  return numbers_.count(without_zero_fraction(object.at(key).source()), "a whole number");
}

std::string Document::load_buffer(JsonView uri) const {
  const std::string text = uri.string();
  if (text.starts_with("data:")) {
    const std::size_t mark = text.find(";base64,");
    if (mark == std::string::npos) uri.fail("the data is not in Base64");
    return from_base64(std::string_view(text).substr(mark + 8), uri);
  }
  const std::filesystem::path relative = percent_decoded(text);
  if (text.find("://") != std::string::npos || relative.is_absolute() ||
      relative.native().find('\0') != std::string::npos) {
    uri.fail(fmt::format("a buffer must be a file with a relative path, found {}", quote(text)));
  }
  const std::filesystem::path path = path_.parent_path() / relative;
  try {
    if (options_.on_import) options_.on_import(path);
    std::error_code unknown;
    if (std::filesystem::is_other(path, unknown)) throw FileError("this is not a regular file");
    return read_file(path);
  } catch (const Error&) {
    rethrow_at(text_.place(uri.source()));
  }
}

std::string_view Document::buffer(JsonView reference) {
  const std::size_t i = index("buffers", reference);
  if (const auto known = buffers_.find(i); known != buffers_.end()) return known->second;
  const JsonView entry = list("buffers")[i];
  if (const auto uri = entry.find("uri")) return buffers_[i] = load_buffer(*uri);
  if (i > 0 || !binary_chunk_) entry.fail("this buffer has no data; the file may be truncated");
  return buffers_[i] = *std::exchange(binary_chunk_, std::nullopt);
}

std::vector<double> Document::read(JsonView place, JsonView type, std::size_t count,
                                   std::size_t width) {
  const ComponentType& component = component_type(type);
  const JsonView view = item("bufferViews", place.at("bufferView"));
  std::string_view bytes = buffer(view.at("buffer"));
  const std::size_t start = whole(view, "byteOffset", 0);
  const std::size_t length = whole(view, "byteLength");
  if (start > bytes.size() || length > bytes.size() - start)
    view.fail(fmt::format("this view ends beyond the {} bytes of its buffer", bytes.size()));
  bytes = bytes.substr(start, length);
  const std::size_t size = width * component.size;
  const std::size_t stride = std::max(whole(view, "byteStride", 0), size);
  const std::size_t offset = whole(place, "byteOffset", 0);
  if (count > 0 && (offset + size > length || (length - offset - size) / stride < count - 1))
    place.fail(fmt::format("{} elements do not fit into the {} bytes of the view", count, length));
  std::vector<double> components(count * width);
  for (std::size_t i = 0; i < components.size(); ++i) {
    components[i] =
        component.load(&bytes[offset + i / width * stride + i % width * component.size]);
    if (!std::isfinite(components[i])) place.fail("a number in this accessor is NaN or infinite");
  }
  return components;
}

Values Document::values(JsonView reference, std::size_t width) {
  const JsonView accessor = item("accessors", reference);
  const std::string kind = width == 1 ? "SCALAR" : fmt::format("VEC{}", width);
  if (accessor.at("type").string() != kind) accessor.fail("this accessor must be a " + kind);
  const std::size_t count = whole(accessor, "count");
  if (!is_within(options_.limits, 0, count))
    text_.fail<LimitError>(accessor.source(), too_many_facets(options_.limits));
  const JsonView type = accessor.at("componentType");
  const MemoryCharge charge(count * width * sizeof(double));
  Values result{accessor.find("bufferView") ? read(accessor, type, count, width)
                                            : std::vector<double>(count * width)};
  if (const auto sparse = accessor.find("sparse")) {
    const std::size_t changes = whole(*sparse, "count");
    const JsonView indices = sparse->at("indices");
    const std::vector<double> places = read(indices, indices.at("componentType"), changes, 1);
    const std::vector<double> others = read(sparse->at("values"), type, changes, width);
    for (std::size_t i = 0; i < changes; ++i) {
      if (places[i] < 0 || places[i] >= static_cast<double>(count))
        indices.fail("a sparse index is out of range");
      std::copy_n(&others[i * width], width,
                  &result.components[static_cast<std::size_t>(places[i]) * width]);
    }
  }
  const std::optional<JsonView> normalized = accessor.find("normalized");
  if (normalized && normalized->source() == "true") result.divisor = component_type(type).one;
  if (result.divisor > 1) {
    for (double& x : result.components) x = std::max<double>(x, -result.divisor);
  }
  return result;
}

}  // namespace polychain::gltf
