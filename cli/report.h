#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace polychain::cli {

/// The one object that --json prints.
class Report {
 public:
  using Value = std::variant<std::nullptr_t, bool, std::size_t, double, std::string,
                             std::vector<double>, std::vector<std::size_t>,
                             std::vector<std::string>, std::map<std::string, std::string>>;

  /// Keys keep their order. A key such as "seconds/read" makes a nested object.
  void set(std::string key, Value value) {
    entries_.emplace_back(std::move(key), std::move(value));
  }

  /// The same for a value that is JSON already, whose numbers stay as they are written.
  /// \pre set() is called too.
  void set_json(const std::string& key, std::string json);

  /// One line of valid UTF-8, whatever the strings hold.
  [[nodiscard]] std::string to_json() const;

 private:
  std::vector<std::pair<std::string, Value>> entries_;
  std::string verbatim_;  // Members, each with a comma after it.
};

[[nodiscard]] inline Report::Value or_null(const std::optional<double>& number) {
  return number ? Report::Value(*number) : nullptr;
}

}  // namespace polychain::cli
