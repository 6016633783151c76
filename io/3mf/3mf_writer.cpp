// Writes a package by the 3MF Consortium's 3MF Core Specification: one model part in millimetres,
// with manifold meshes, as the specification requires.

#include "io/3mf/3mf_writer.h"

#include <utility>

#include <fmt/format.h>

#include "io/3mf/zip.h"
#include "io/mesh/materials.h"
#include "io/mesh/mesh_formats.h"
#include "io/output/mesh_output.h"

namespace polychain {
namespace {

constexpr const char* content_types = R"(<?xml version="1.0" encoding="UTF-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
{}</Types>
)";

constexpr const char* relationships = R"(<?xml version="1.0" encoding="UTF-8"?>
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="rel0" Target="/3D/3dmodel.model"
 Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>
)";

constexpr const char* model_start = R"(<?xml version="1.0" encoding="UTF-8"?>
<model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">
<metadata name="Application">polychain{}</metadata>
<resources>
)";

std::string base_materials(std::span<const Label> labels, std::size_t id) {
  std::string text = fmt::format("<basematerials id=\"{}\">\n", id);
  for (const Material& material : materials_of(labels)) {
    text += fmt::format("<base name=\"{}\" displaycolor=\"{}\"/>\n", material.escaped_name(),
                        material.color.to_string());
  }
  return text + "</basematerials>\n";
}

/// The triangles that differ in their label from the first, which is the object's, name their own.
void append_mesh(Output& model, const Mesh& mesh, std::span<const std::uint32_t> labels,
                 std::size_t materials_id) {
  append_text(model, "<mesh>\n<vertices>\n");
  append_each(model, mesh.vertices, 84, [](std::string& out, const Vec3& vertex) {
    append_number(out.append("<vertex x=\""), vertex[0]);
    append_number(out.append("\" y=\""), vertex[1]);
    append_number(out.append("\" z=\""), vertex[2]);
    out += "\"/>\n";
  });
  append_text(model, "</vertices>\n<triangles>\n");
  append_each(model, mesh.triangles, 52, [&](std::string& out, const Triangle& triangle) {
    append_index(out.append("<triangle v1=\""), triangle[0]);
    append_index(out.append("\" v2=\""), triangle[1]);
    append_index(out.append("\" v3=\""), triangle[2]);
    const auto t = static_cast<std::size_t>(&triangle - mesh.triangles.data());
    if (!labels.empty() && labels[t] != labels.front()) {
      append_index(out.append("\" pid=\""), materials_id);
      append_index(out.append("\" p1=\""), labels[t]);
    }
    out += "\"/>\n";
  });
  append_text(model, "</triangles>\n</mesh>\n");
}

}  // namespace

Output write_3mf(const Solid& solid, const WriteOptions& options) {
  if (options.bodies != Bodies::One) return write_3mf_bodies(solid, options);
  return package_3mf(labelled_manifolds(solid, Precision::Double, options), options, "");
}

Output package_3mf(const LabelledObjects& all, const WriteOptions& options, std::string settings) {
  const std::vector<Mesh>& objects = all.meshes;
  // Bambu Studio and its kin read PrusaSlicer's settings only if they find its name here.
  Output model{.blocks = {fmt::format(model_start,
                                      settings.empty() ? "" : ", with parts as in PrusaSlicer")}};
  const std::size_t materials_id = objects.size() + 1;
  if (all.has_labels()) append_text(model, base_materials(all.labels, materials_id));
  std::string items;
  for (std::size_t i = 0; i < objects.size(); ++i) {
    std::span<const std::uint32_t> labels;
    std::string material;
    if (all.has_labels()) {
      labels = all.triangle_labels[i];
      material = fmt::format(R"( pid="{}" pindex="{}")", materials_id, labels.front());
    }
    append_text(model, fmt::format("<object id=\"{}\" name=\"{}\" type=\"model\"{}>\n", i + 1,
                                   object_name(i, options), material));
    append_mesh(model, objects[i], labels, materials_id);
    append_text(model, "</object>\n");
    items += fmt::format("<item objectid=\"{}\"/>\n", i + 1);
  }
  append_text(model, "</resources>\n<build>\n" + items + "</build>\n</model>\n");

  const char* more_types =
      settings.empty() ? "" : "<Default Extension=\"config\" ContentType=\"application/xml\"/>\n";
  std::vector<ZipMember> members{{"[Content_Types].xml", {fmt::format(content_types, more_types)}},
                                 {"_rels/.rels", {relationships}}};
  members.push_back({"3D/3dmodel.model", std::move(model.blocks)});
  if (!settings.empty())
    members.push_back({"Metadata/Slic3r_PE_model.config", {std::move(settings)}});
  return {.blocks = zip(std::move(members)),
          .triangles = triangle_count(objects),
          .is_sound = all.is_sound};
}

}  // namespace polychain
