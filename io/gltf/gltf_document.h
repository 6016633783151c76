// The container of a glTF 2.0 file, its lists, and the numbers in its buffers.
#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <polychain/io.h>

#include "io/text/json.h"
#include "io/text/numbers.h"

namespace polychain::gltf {

/// The elements of an accessor, one after another. Doubles hold every type of component exactly.
struct Values {
  std::vector<double> components;
  int divisor = 1;  ///< What stands for 1, if the integers are normalised.
};

/// Members throw InputError or LimitError with the place, and FileError for a missing buffer.
class Document {
 public:
  Document(const std::filesystem::path& path, const ReadOptions& options);
  Document(const Document&) = delete;
  Document& operator=(const Document&) = delete;

  [[nodiscard]] const Text& text() const { return text_; }
  [[nodiscard]] const NumberReader& numbers() const { return numbers_; }
  [[nodiscard]] JsonView root() const { return root_; }
  /// The program that wrote it, if it says.
  [[nodiscard]] const std::string& generator() const { return generator_; }

  /// A list of the root, such as "nodes". A missing one is empty.
  [[nodiscard]] const std::vector<JsonView>& list(const std::string& name);
  /// A checked index into such a list.
  [[nodiscard]] std::size_t index(const std::string& name, JsonView value);
  [[nodiscard]] JsonView item(const std::string& name, JsonView value) {
    return list(name)[index(name, value)];
  }
  /// A member that is a whole number and not negative.
  [[nodiscard]] std::size_t whole(JsonView object, std::string_view key,
                                  std::optional<std::size_t> otherwise = {}) const;

  /// Reads the accessor that `reference` names, whose elements must have `width` components.
  [[nodiscard]] Values values(JsonView reference, std::size_t width);

 private:
  std::string_view buffer(JsonView reference);
  [[nodiscard]] std::string load_buffer(JsonView uri) const;
  /// `count` elements from the view that `place` names.
  std::vector<double> read(JsonView place, JsonView type, std::size_t count, std::size_t width);

  const std::filesystem::path& path_;
  const ReadOptions& options_;
  std::optional<std::string> binary_chunk_;  // Set while text_ is made.
  Text text_;
  NumberReader numbers_;
  JsonView root_;
  std::string generator_;
  std::map<std::string, std::vector<JsonView>> lists_;
  std::map<std::size_t, std::string> buffers_;
};

}  // namespace polychain::gltf
