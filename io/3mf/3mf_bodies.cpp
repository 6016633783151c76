// The specification's way to make one object of several bodies is components. But PrusaSlicer makes
// each component an object of its own, and drops it on the bed. It takes parts only as ranges of
// one mesh's triangles, listed in its settings. So the bodies are written as one mesh, in which
// they share no vertices. To any other reader that is a valid object, with a material on each
// triangle.
#include <map>
#include <utility>

#include <fmt/format.h>

#include "io/3mf/3mf_writer.h"
#include "io/mesh/materials.h"
#include "io/output/body_output.h"
#include "io/output/manifold.h"

namespace polychain {
namespace {

std::string slicer_setting(std::string_view owner, std::string_view key, std::string_view value) {
  return fmt::format("<metadata type=\"{}\" key=\"{}\" value=\"{}\"/>\n", owner, key,
                     Material{std::string(value), {}}.escaped_name());
}

}  // namespace

Output write_3mf_bodies(const Solid& solid, const WriteOptions& options) {
  RoundedBodies bodies = rounded_bodies(solid, Precision::Double, options);
  for_each_index(bodies.meshes.size(), 1,
                 [&](std::size_t i) { make_manifold(bodies.meshes[i].mesh); });
  std::map<std::uint32_t, std::vector<std::size_t>> members;  // Of each object.
  std::map<Label, std::size_t> extruders;
  for (std::size_t i = 0; i < bodies.meshes.size(); ++i) {
    members[options.components ? bodies.groups[i] : 0].push_back(i);
    extruders.try_emplace(bodies.meshes[i].labels.front(), extruders.size() + 1);
  }

  const WriteOptions naming{.components = options.components};
  std::vector<LabelledMesh> objects;
  std::string settings = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<config>\n";
  for (const auto& [first, parts] : members) {
    settings += fmt::format("<object id=\"{}\">\n", objects.size() + 1);
    settings += slicer_setting("object", "name", object_name(objects.size(), naming));
    LabelledMesh& object = objects.emplace_back();
    std::vector<Mesh> meshes;
    for (const std::size_t i : parts) {
      LabelledMesh& part = bodies.meshes[i];
      const std::size_t begin = object.triangle_labels.size();
      const std::size_t end = begin + part.mesh.triangles.size();
      settings += fmt::format("<volume firstid=\"{}\" lastid=\"{}\">\n", begin, end - 1);
      settings += slicer_setting("volume", "name", bodies.names[i]);
      settings += slicer_setting("volume", "volume_type", "ModelPart");
      settings +=
          slicer_setting("volume", "extruder", std::to_string(extruders[part.labels.front()]));
      settings += "</volume>\n";
      object.triangle_labels.resize(end, object.labels.size());
      object.labels.push_back(part.labels.front());
      meshes.push_back(std::move(part.mesh));
    }
    settings += "</object>\n";
    object.mesh = joined(std::move(meshes));
  }
  LabelledObjects all = gathered(std::move(objects));
  all.is_sound = bodies.is_sound;
  return package_3mf(all, naming, settings + "</config>\n");
}

}  // namespace polychain
