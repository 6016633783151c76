#include "io/polyhedra/chain_labels.h"

#include <algorithm>
#include <iterator>
#include <optional>
#include <vector>

#include <fmt/format.h>

#include "io/mesh/soup.h"
#include "ops/labels/labelling.h"

namespace polychain {
namespace {

Label label_in(JsonView entry) {
  Label label;
  if (const auto name = entry.find("name")) label.name = name->string();
  if (const auto color = entry.find("color")) {
    label.color = color_from(color->string());
    if (!label.color) color->fail("this is no colour");
  }
  return label;
}

ExactPoint point_in(JsonView entry, int dimension, const NumberReader& numbers) {
  Point point;
  entry.for_each_item([&](JsonView item) {
    const std::string_view text = item.source();
    point.push_back(numbers.number(item.is_string() ? text.substr(1, text.size() - 2) : text));
  });
  if (std::ssize(point) != dimension || (dimension != 2 && dimension != 3))
    entry.fail("a point needs a coordinate for each of 2 or 3 dimensions");
  return to_exact(point);
}

void read_triangle(JsonView entry, const NumberReader& numbers, PortableLabels& labels) {
  const std::vector<JsonView> items = entry.items();
  if (items.size() != 4) entry.fail("a triangle needs three points and a label");
  const auto index = [&](int i, std::size_t count) {
    const std::size_t number = numbers.count(items[i].source(), "an index");
    if (number < 1 || number > count) items[i].fail(fmt::format("this is not from 1 to {}", count));
    return static_cast<std::uint32_t>(number - 1);
  };
  const std::size_t points = labels.points.size();
  labels.triangles.push_back({index(0, points), index(1, points), index(2, points)});
  labels.triangle_labels.push_back(index(3, labels.labels.size()));
}

std::string text_of(const Label& label) {
  std::string text = "{";
  if (!label.name.empty()) text += "\"name\": " + json_string(label.name);
  if (!label.name.empty() && label.color) text += ", ";
  if (label.color) text += fmt::format(R"("color": "{}")", label.color->to_string());
  return text + "}";
}

std::string text_of(const ExactPoint& point, int dimension) {
  std::string text;
  for (int axis = 0; axis < dimension; ++axis) {
    text.append(axis == 0 ? "[\"" : ", \"").append(ratio(point[axis], point[3]).get_str()) += '"';
  }
  return text + "]";
}

}  // namespace

PortableLabels read_chain_labels(const Text& text, JsonView root, int dimension,
                                 const Limits& limits) {
  const NumberReader numbers(text, limits);
  const auto items_of = [&](std::string_view key) {
    const std::optional<JsonView> list = root.find(key);
    return list ? list->items() : std::vector<JsonView>();
  };
  PortableLabels labels;
  for (const JsonView entry : items_of("labels")) labels.labels.push_back(label_in(entry));
  const std::vector<JsonView> points = items_of("points");
  const std::vector<JsonView> triangles = items_of("triangles");
  if (!is_within(limits, triangles.size(), points.size()))
    text.fail<LimitError>(root.source(), too_many_facets(limits));
  labels.points.resize(points.size());
  for_each_index(points.size(), 512, [&](std::size_t i) {
    labels.points[i] = point_in(points[i], dimension, numbers);
  });
  for (const JsonView entry : triangles) {
    if (labels.triangles.size() % 4096 == 0) checkpoint();
    read_triangle(entry, numbers, labels);
  }
  return labels;
}

std::string chain_label_members(const PortableLabels& labels, int dimension) {
  std::string text;
  const auto add = [&](std::string_view key, std::size_t count, const auto& line_at) {
    if (count == 0) return;
    text.append(",\n  \"").append(key).append("\": [");
    for (std::size_t i = 0; i < count; ++i)
      text.append(i == 0 ? "\n    " : ",\n    ").append(line_at(i));
    text += "\n  ]";
  };
  add("labels", labels.labels.size(), [&](std::size_t i) { return text_of(labels.labels[i]); });
  add("points", labels.points.size(),
      [&](std::size_t i) { return text_of(labels.points[i], dimension); });
  add("triangles", labels.triangles.size(), [&](std::size_t i) {
    const auto [a, b, c] = labels.triangles[i];
    return fmt::format("[{}, {}, {}, {}]", a + 1, b + 1, c + 1, labels.triangle_labels[i] + 1);
  });
  return text;
}

}  // namespace polychain
