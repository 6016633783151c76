#include "store/solids/label_record.h"

#include <utility>

#include "store/sql/record.h"

namespace polychain {

std::string label_record(const PortableLabels& labels) {
  RecordWriter writer;
  writer.whole(labels.labels.size());
  for (const auto& [name, color] : labels.labels) {
    writer.whole(name.size());
    for (const char c : name) writer.whole(static_cast<unsigned char>(c));
    writer.whole(color ? 1 : 0);
    if (!color) continue;
    for (const auto level : {color->red, color->green, color->blue, color->alpha})
      writer.whole(level);
  }
  writer.whole(labels.points.size());
  for (const ExactPoint& point : labels.points) writer.integers(point);
  writer.whole(labels.triangles.size());
  for (std::size_t i = 0; i < labels.triangles.size(); ++i) {
    for (const std::uint32_t corner : labels.triangles[i]) writer.whole(corner);
    writer.whole(labels.triangle_labels[i]);
  }
  return std::move(writer).finish();
}

PortableLabels labels_from(std::string_view record) {
  RecordReader reader(record);
  const auto byte = [&] { return static_cast<std::uint8_t>(reader.below(256)); };
  const auto index = [&](std::size_t count) {
    return static_cast<std::uint32_t>(reader.below(count));
  };
  PortableLabels labels;
  labels.labels.resize(reader.count());
  for (auto& [name, color] : labels.labels) {
    name.resize(reader.count());
    for (char& c : name) c = static_cast<char>(byte());
    if (reader.below(2) == 1) color = Color{byte(), byte(), byte(), byte()};
  }
  labels.points.resize(reader.count());
  for (ExactPoint& point : labels.points) reader.integers(point);
  labels.triangles.resize(reader.count());
  for (Triangle& triangle : labels.triangles) {
    for (std::uint32_t& corner : triangle) corner = index(labels.points.size());
    labels.triangle_labels.push_back(index(labels.labels.size()));
  }
  return labels;
}

}  // namespace polychain
