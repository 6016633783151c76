// Parses one model part in a single pass over its XML, by the 3MF Consortium's 3MF Core
// Specification and Production Extension. Elements of other namespaces are skipped. A file that
// requires and uses an extension which could change the shape is refused.

#include "io/3mf/3mf_part.h"

#include <array>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "io/3mf/3mf_colors.h"
#include "io/errors.h"
#include "io/text/json.h"
#include "io/text/xml.h"
#include "shapes/repair/soup_labels.h"

namespace polychain::three_mf {
namespace {

/// In millimetres. The specification has the first six.
constexpr std::array<std::pair<std::string_view, std::string_view>, 14> units{{
    {"micron", "0.001"},
    {"millimeter", "1"},
    {"centimeter", "10"},
    {"inch", "25.4"},
    {"foot", "304.8"},
    {"meter", "1000"},
    {"micrometer", "0.001"},
    {"millimetre", "1"},
    {"centimetre", "10"},
    {"metre", "1000"},
    {"mm", "1"},
    {"cm", "10"},
    {"in", "25.4"},
    {"m", "1000"},
}};

/// The settings by which Cura marks an object as a support blocker, a support or a modifier.
constexpr std::array<std::string_view, 4> cura_hints{"cura:anti_overhang_mesh", "cura:support_mesh",
                                                     "cura:cutting_mesh", "cura:infill_mesh"};

constexpr std::string_view slices = "http://schemas.microsoft.com/3dmanufacturing/slice/2015/07";
constexpr std::string_view production =
    "http://schemas.microsoft.com/3dmanufacturing/production/2015/06";

/// Any other extension that is required may change the shape.
bool is_understood(std::string_view space) {
  constexpr std::string_view family = "http://schemas.microsoft.com/3dmanufacturing/";
  if (!space.starts_with(family)) return false;
  const std::string_view name = space.substr(family.size());
  return space == production || space == slices || name.starts_with("core/") ||
         name.starts_with("material/") || name.starts_with("trianglesets/");
}

constexpr std::size_t depth_of_objects = 2;
constexpr std::size_t depth_of_vertices = 5;

class PartReader {
 public:
  PartReader(Part& part, const Limits& limits)
      : part_(part), text_(part.text), limits_(limits), numbers_(part.text, limits) {}

  void read() {
    for_each_element(text_, [&](const XmlElement& element) { visit(element); });
    close_object();
  }

 private:
  void visit(const XmlElement& element) {
    if (element.depth() == 0) return read_root(element);
    if (element.depth() > std::max(depth_of_vertices, limits_.nesting)) {
      const auto cause = fmt::format("elements are nested more than {} deep", limits_.nesting);
      text_.fail<LimitError>(element.tag(), beyond_limit(cause, "nesting"));
    }
    if (element.depth() <= depth_of_objects) close_object();
    check_extensions(element);
    properties_.visit(element);
    // All that is in an element of an extension belongs to that extension.
    if (extension_depth_ && element.depth() > *extension_depth_) return;
    extension_depth_ = element.space() == core_ ? std::nullopt : std::optional(element.depth());
    if (extension_depth_) return;
    const std::string_view name = element.name();
    if (object_ == nullptr) {
      if (name == "object") open_object(element);
      if (name == "item") part_.build.push_back(placement(element));
    } else if (name == "vertex") {
      read_vertex(element);
    } else if (name == "triangle") {
      read_triangle(element);
    } else if (name == "component") {
      object_->components.push_back(placement(element));
      object_->role = Role::Material;  // The types of its components count instead.
    } else if (name == "metadata" && is_keyword(Words(element.content()).next(), "true") &&
               std::ranges::count(cura_hints, element.find("name").value_or("")) > 0) {
      object_->role = Role::Hint;
    }
  }

  void check_extensions(const XmlElement& element) {
    for (const std::string& space : required_) {
      if (!element.uses(space)) continue;
      text_.fail(element.tag(), fmt::format("the required extension {} is not supported",
                                            json_string(space.substr(0, 200))));
    }
    if (element.depth() == depth_of_objects && element.find(slices, "meshresolution") == "lowres")
      warn(element, "this mesh is only a rough stand-in for slices, which are not read");
    if (element.name() == "beamlattice") warn(element, "this beam lattice is left out");
  }

  void warn(const XmlElement& element, std::string_view message) {
    part_.warnings.push_back(fmt::format("{}: {}", text_.place(element.tag()), message));
  }

  void read_root(const XmlElement& element) {
    core_ = element.space();
    if (element.name() != "model") numbers_.unexpected(element.tag(), "<model>");
    if (!element.find("unit").value_or("").empty()) {
      const std::string_view name = element.literal("unit");
      const auto unit =
          std::ranges::find_if(units, [&](const auto& row) { return is_keyword(name, row.first); });
      if (unit == units.end()) numbers_.unexpected(name, "a unit such as 'millimeter'");
      part_.unit = Number::parse(unit->second);
    }
    if (!element.find("requiredextensions")) return;
    Words prefixes(element.literal("requiredextensions"));
    for (std::string_view prefix = prefixes.next(); !prefix.empty(); prefix = prefixes.next()) {
      // Some programs list the namespace itself.
      const std::string_view space = element.space_of(prefix);
      const std::string_view uri = space.empty() ? prefix : space;
      if (uri.find(':') == std::string_view::npos)
        text_.fail(prefix, fmt::format("the prefix {} is not declared", quote(prefix)));
      if (!is_understood(uri)) required_.emplace(uri);
      if (required_.size() > 100) text_.fail(prefix, "more than 100 extensions are required");
    }
  }

  void open_object(const XmlElement& element) {
    const long long id = numbers_.integer(element.literal("id"), "an object id");
    const auto [entry, is_new] = part_.objects.try_emplace(id);
    if (!is_new) text_.fail(element.tag(), fmt::format("there is already an object {}", id));
    object_ = &entry->second;
    const std::string_view type = element.find("type").value_or("");
    if (!type.empty() && !is_keyword(type, "model")) object_->role = Role::Hint;
  }

  void close_object() {
    if (object_ == nullptr) return;
    object_->mesh.points = exact_points(points_.size(), [&](std::size_t i) { return points_[i]; });
    points_.clear();
    object_ = nullptr;
  }

  void read_vertex(const XmlElement& element) {
    const auto coordinate = [&](const char* name) {
      return numbers_.decimal(element.literal(name));
    };
    points_.push_back({coordinate("x"), coordinate("y"), coordinate("z")});
    ++vertex_count_;
    check_size(element);
  }

  void read_triangle(const XmlElement& element) {
    for (const char* name : {"v1", "v2", "v3"}) {
      const std::string_view word = element.literal(name);
      const long long index = numbers_.integer(without_zero_fraction(word), "a vertex index");
      if (index < 0 || index >= std::ssize(points_)) {
        text_.fail(word, bad_index(index, points_.size()));
      }
      object_->mesh.faces.items.push_back(static_cast<std::uint32_t>(index));
    }
    object_->mesh.faces.close();
    label_faces(object_->mesh, object_->mesh.faces.size() - 1, properties_.label_of(element));
    ++face_count_;
    check_size(element);
  }

  void check_size(const XmlElement& element) const {
    if (is_within(limits_, face_count_, vertex_count_)) return;
    text_.fail<LimitError>(element.tag(), too_many_facets(limits_));
  }

  [[nodiscard]] Placement placement(const XmlElement& element) const {
    Placement result{.tag = element.tag(),
                     .part = std::string(element.find(production, "path").value_or("")),
                     .object = numbers_.integer(element.literal("objectid"), "an object id"),
                     .map = std::nullopt};
    if (element.find("transform") && !element.literal("transform").empty())
      result.map = transform(element.literal("transform"));
    return result;
  }

  /// 3MF multiplies row vectors, so its twelve numbers are our columns.
  [[nodiscard]] Affine transform(std::string_view value) const {
    Words words(value);
    Matrix rows(3);
    for (int i = 0; i < 12; ++i) {
      rows[i % 3].push_back(Number::parse(numbers_.decimal(words.next())));
    }
    if (!words.peek().empty()) text_.fail(words.peek(), "a transform has only 12 numbers");
    return Affine(rows);
  }

  Part& part_;
  const Text& text_;
  const Limits& limits_;
  NumberReader numbers_;
  Properties properties_;
  std::string core_;                // The namespace of the root.
  std::set<std::string> required_;  // The namespaces that must not be used.
  std::optional<std::size_t> extension_depth_;
  Object* object_ = nullptr;       // The one being read.
  std::vector<PointText> points_;  // Its vertices.
  std::size_t vertex_count_ = 0;
  std::size_t face_count_ = 0;
};

}  // namespace

Part::Part(std::string name, std::string bytes, const Limits& limits)
    : text(std::move(name), std::move(bytes)) {
  PartReader(*this, limits).read();
}

}  // namespace polychain::three_mf
