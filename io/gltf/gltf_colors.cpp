#include "io/gltf/gltf_colors.h"

#include <algorithm>
#include <array>
#include <optional>
#include <string>

#include <polychain/error.h>

#include "io/mesh/materials.h"

namespace polychain::gltf {
namespace {

using LinearColor = std::array<double, 4>;

struct Finish {
  std::string name;
  std::optional<LinearColor> factor;
  bool is_opaque = true;

  [[nodiscard]] Color color(const LinearColor& tint) const {
    const LinearColor own = factor.value_or(LinearColor{1, 1, 1, 1});
    const auto level = [&](int i) { return channel_from(srgb_from_linear(own[i] * tint[i])); };
    return {level(0), level(1), level(2), channel_from(is_opaque ? 1 : own[3] * tint[3])};
  }
};

std::string string_in(JsonView object, std::string_view key) {
  const std::optional<JsonView> member = object.find(key);
  return member && member->is_string() ? member->string() : "";
}

Finish finish_of(Document& file, JsonView primitive) {
  Finish finish;
  const std::optional<JsonView> reference = primitive.find("material");
  if (!reference) return finish;
  const JsonView material = file.item("materials", *reference);
  finish.name = string_in(material, "name");
  // We give each object without labels a nameless material, only so that it looks well.
  if (finish.name.empty() && file.generator() == "polychain") return finish;
  finish.is_opaque = string_in(material, "alphaMode") != "BLEND";
  const std::optional<JsonView> model = material.find("pbrMetallicRoughness");
  if (const auto factor = model ? model->find("baseColorFactor") : std::nullopt) {
    std::ranges::transform(numbers_in(*factor, 4, file.numbers()), finish.factor.emplace().begin(),
                           &Number::to_double);
  }
  return finish;
}

}  // namespace

bool PrimitiveColors::try_label(JsonView primitive, const JaggedArray<std::uint32_t>& faces,
                                PolygonSoup& soup) {
  try {
    label(primitive, faces, soup);
    return true;
  } catch (const MemoryLimitError&) {
    throw;
  } catch (const Error&) {
    checkpoint();  // Throws again if the work was cancelled or is out of time.
    return false;
  }
}

void PrimitiveColors::label(JsonView primitive, const JaggedArray<std::uint32_t>& faces,
                            PolygonSoup& soup) {
  const std::size_t first_face = soup.faces.size() - faces.size();
  const Finish finish = finish_of(file_, primitive);
  const std::optional<JsonView> accessor = primitive.at("attributes").find("COLOR_0");
  if (!accessor) {
    if (!finish.factor) return;
    return label_faces(soup, first_face, label_from(finish.name, finish.color({1, 1, 1, 1})));
  }
  const std::size_t width = string_in(file_.item("accessors", *accessor), "type") == "VEC4" ? 4 : 3;
  if (accessor->source() != source_) colors_ = file_.values(*accessor, width);
  source_ = accessor->source();
  const auto lacks_color = [&](std::uint32_t v) { return v >= colors_.components.size() / width; };
  if (std::ranges::any_of(faces.items, lacks_color)) accessor->fail("some vertices have no colour");
  soup.face_labels.resize(first_face);
  for (std::size_t f = 0; f < faces.size(); ++f) {
    if (f % 4096 == 0) checkpoint();
    LinearColor tint{1, 1, 1, 1};
    for (std::size_t i = 0; i < width; ++i) {
      const auto at = [&](int corner) { return colors_.components[faces[f][corner] * width + i]; };
      tint[i] = (at(0) + at(1) + at(2)) / (3.0 * colors_.divisor);
    }
    soup.face_labels.push_back(soup.labels.number({.color = finish.color(tint)}));
  }
}

}  // namespace polychain::gltf
