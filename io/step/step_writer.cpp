// Writes STEP by the application protocol AP214, in millimetres. Each body is a product with an
// advanced B-rep, and several are the components of one assembly: the names of products are the
// ones that every CAD system shows. Colours are styled items, on a solid or else on its faces.
//
// No call here has two arguments that add entities. Their order would be up to the compiler.
#include "io/step/step_writer.h"

#include <algorithm>
#include <map>
#include <utility>

#include "brep/crossings/pair_tree.h"
#include "io/output/body_output.h"
#include "io/step/brep_entities.h"
#include "kernel/parallel/parallel.h"

namespace polychain::step {
namespace {

class ProductWriter {
 public:
  explicit ProductWriter(double resolution) {
    const Entity application =
        file_.add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
    file_.add(
        "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2010,#{})",
        application);
    product_context_ = file_.add("PRODUCT_CONTEXT('',#{},'mechanical')", application);
    definition_context_ =
        file_.add("PRODUCT_DEFINITION_CONTEXT('part definition',#{},'design')", application);
    const std::array units{file_.add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))"),
                           file_.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))"),
                           file_.add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())")};
    units_ = list(units);
    uncertainty_ = file_.add(
        "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),#{},'distance_accuracy_value','')",
        real(resolution), units[0]);
  }

  struct Product {
    std::string name;
    Entity definition;
    Entity shape;
    Entity origin;
  };

  Product add_body(const std::string& name, const CadFaces& faces) {
    const Entity origin = add_origin();
    std::vector<Entity> items{origin};
    std::vector<Entity> styled;
    for (const BrepEntities& solid : add_solids(file_, faces, name)) {
      items.push_back(solid.solid);
      add_colours(solid, faces.labels, styled);
    }
    const Entity context = add_context();
    const std::string_view kind = items.size() > 1 ? "ADVANCED_BREP_" : "";
    const Entity shape =
        file_.add("{}SHAPE_REPRESENTATION({},{},#{})", kind, text(name), list(items), context);
    if (!styled.empty()) {
      file_.add("MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',{},#{})", list(styled),
                context);
    }
    return {name, add_product(name, shape), shape, origin};
  }

  /// Every part is in its place already, so each is put at the assembly's origin.
  void add_assembly(std::span<const Product> parts) {
    const Entity origin = add_origin();
    const Entity shape =
        file_.add("SHAPE_REPRESENTATION('model',(#{}),#{})", origin, add_context());
    const Entity assembly = add_product("model", shape);
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const Product& part = parts[i];
      const Entity usage = file_.add("NEXT_ASSEMBLY_USAGE_OCCURRENCE('{}',{},'',#{},#{},$)", i + 1,
                                     text(part.name), assembly, part.definition);
      const Entity relation = file_.add(
          "(REPRESENTATION_RELATIONSHIP('','',#{},#{})"
          "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{})SHAPE_REPRESENTATION_RELATIONSHIP()"
          ")",
          part.shape, shape,
          file_.add("ITEM_DEFINED_TRANSFORMATION('','',#{},#{})", part.origin, origin));
      file_.add("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{},#{})", relation,
                file_.add("PRODUCT_DEFINITION_SHAPE('','',#{})", usage));
    }
  }

  Output finish() && { return std::move(file_).finish(); }

 private:
  Entity add_origin() {
    const Entity point = file_.add("CARTESIAN_POINT('',(0.,0.,0.))");
    const Entity z = file_.add("DIRECTION('',(0.,0.,1.))");
    const Entity x = file_.add("DIRECTION('',(1.,0.,0.))");
    return file_.add("AXIS2_PLACEMENT_3D('',#{},#{},#{})", point, z, x);
  }

  /// A transformation must relate two different contexts, so each product has its own.
  Entity add_context() {
    return file_.add(
        "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#{}))"
        "GLOBAL_UNIT_ASSIGNED_CONTEXT({})REPRESENTATION_CONTEXT('','3D'))",
        uncertainty_, units_);
  }

  /// Returns its definition.
  Entity add_product(const std::string& name, Entity shape) {
    const Entity product = file_.add("PRODUCT({0},{0},'',(#{1}))", text(name), product_context_);
    file_.add("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#{}))", product);
    const Entity definition = file_.add(
        "PRODUCT_DEFINITION('design','',#{},#{})",
        file_.add("PRODUCT_DEFINITION_FORMATION('','',#{})", product), definition_context_);
    file_.add("SHAPE_DEFINITION_REPRESENTATION(#{},#{})",
              file_.add("PRODUCT_DEFINITION_SHAPE('','',#{})", definition), shape);
    return definition;
  }

  Entity style_of(const Color& color) {
    Entity& style = styles_[color];
    if (style != 0) return style;
    const auto share = [](int level) { return real(level / 255.0); };
    const Entity rgb = file_.add("COLOUR_RGB('',{},{},{})", share(color.red), share(color.green),
                                 share(color.blue));
    const Entity fill =
        file_.add("FILL_AREA_STYLE('',(#{}))", file_.add("FILL_AREA_STYLE_COLOUR('',#{})", rgb));
    std::vector<Entity> elements{file_.add("SURFACE_STYLE_FILL_AREA(#{})", fill)};
    if (color.alpha != 255) {
      elements.push_back(
          file_.add("SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,#{},(#{}))", rgb,
                    file_.add("SURFACE_STYLE_TRANSPARENT({})", share(255 - color.alpha))));
    }
    const Entity usage = file_.add("SURFACE_STYLE_USAGE(.BOTH.,#{})",
                                   file_.add("SURFACE_SIDE_STYLE('',{})", list(elements)));
    return style = file_.add("PRESENTATION_STYLE_ASSIGNMENT((#{}))", usage);
  }

  void add_colours(const BrepEntities& solid, std::span<const Label> labels,
                   std::vector<Entity>& styled) {
    const auto paint = [&](Entity item, const std::optional<Color>& color) {
      if (color)
        styled.push_back(file_.add("STYLED_ITEM('color',(#{}),#{})", style_of(*color), item));
    };
    const std::optional<Color>& first = labels[solid.faces.front().label].color;
    const auto is_alike = [&](const auto& face) { return labels[face.label].color == first; };
    if (std::ranges::all_of(solid.faces, is_alike)) return paint(solid.solid, first);
    for (const auto& [face, label] : solid.faces) paint(face, labels[label].color);
  }

  ExchangeFile file_;
  Entity product_context_ = 0;
  Entity definition_context_ = 0;
  Entity uncertainty_ = 0;
  std::string units_;
  std::map<Color, Entity> styles_;
};

/// The faces of each body, in parallel. The warnings come afterwards, in order.
std::vector<CadFaces> faces_of_bodies(std::span<const Body> bodies, const WriteOptions& options) {
  std::vector<CadFaces> faces(bodies.size());
  std::vector<std::vector<std::string>> warnings(bodies.size());
  for_each_index(bodies.size(), 1, [&](std::size_t i) {
    WriteOptions own = options;
    own.on_warning = [&](const std::string& message) { warnings[i].push_back(message); };
    faces[i] = cad_faces(options.labels ? bodies[i].solid : labelled(bodies[i].solid, {}), own);
  });
  for (const std::vector<std::string>& some : warnings)
    std::ranges::for_each(some, options.on_warning);
  return faces;
}

}  // namespace
}  // namespace polychain::step

namespace polychain {

Output write_step(const Solid& solid, const WriteOptions& options) {
  if (solid.dimension() != 3) {
    throw DimensionError(
        fmt::format("STEP holds a 3D solid, but this one is {}D", solid.dimension()));
  }
  std::vector<Body> bodies = bodies_to_write(solid, options);
  if (bodies.empty()) bodies.push_back({"model", {}, solid});
  const std::vector<step::CadFaces> faces = step::faces_of_bodies(bodies, options);
  warn_of_thin_part(solid, bodies, Precision::Double, options);
  double reach = 0;
  bool is_sound = true;
  for (const step::CadFaces& own : faces) {
    if (own.unsoundness) report_unsound(*own.unsoundness, options);
    is_sound = is_sound && !own.unsoundness;
    for (const Vec3& vertex : own.surface.vertices) reach = std::max(reach, max_norm(vertex));
  }
  step::ProductWriter writer(step::resolution_at(reach));
  std::vector<step::ProductWriter::Product> products;
  products.reserve(bodies.size());
  for (std::size_t i = 0; i < bodies.size(); ++i)
    products.push_back(writer.add_body(bodies[i].name, faces[i]));
  if (products.size() > 1) writer.add_assembly(products);
  Output output = std::move(writer).finish();
  output.is_sound = is_sound;
  return output;
}

}  // namespace polychain
