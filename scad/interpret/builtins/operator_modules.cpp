// The modules that make something of their children, other than the affine maps.
#include <algorithm>

#include "ops/labels/labelling.h"
#include "scad/interpret/builtins/label.h"

namespace polychain::scad::script {
namespace {

std::string describe_plain(const BuiltinCall& call) { return Label(call.name).finish(); }

template <int least>
std::string describe_with_convexity(const BuiltinCall& call) {
  return Label(call.name).number("convexity", convexity_of(call, least)).finish();
}

std::string describe_color(const BuiltinCall& call) {
  std::array<double, 4> color{-1, -1, -1, 1};
  const Value& given = call.named("c");
  if (given.is_list()) {
    for (std::size_t i = 0; i < color.size(); ++i) {
      color[i] = i >= given.size() ? 1 : given[i].is_number() ? given[i].number() : 0;
    }
  } else if (const auto parsed = given.is_string() ? color_from(given.string()) : std::nullopt) {
    color = {parsed->red / 255.0, parsed->green / 255.0, parsed->blue / 255.0,
             parsed->alpha / 255.0};
  } else {
    call.warn_of("c");
  }
  color[3] = call.number("alpha").value_or(color[3]);
  return Label(call.name).numbers("", color).finish();
}

std::string describe_resize(const BuiltinCall& call) {
  std::array<double, 3> size{};
  std::array<double, 3> follows{};
  const std::span<const Value> sizes = call.named("newsize").list();
  const Value& automatic = call.named("auto");
  for (std::size_t i = 0; i < 3; ++i) {
    if (i < sizes.size() && sizes[i].is_number()) size[i] = sizes[i].number();
    const bool is_set = automatic.is_boolean()
                            ? automatic.is_true()
                            : i < automatic.list().size() && automatic[i].is_true();
    follows[i] = is_set ? 1 : 0;
  }
  return Label(call.name)
      .numbers("newsize", size)
      .numbers("auto", follows)
      .number("convexity", convexity_of(call, 0))
      .finish();
}

std::string describe_offset(const BuiltinCall& call) {
  const std::optional<double> radius = call.number("r");
  const std::optional<double> delta = call.number("delta");
  Label label(call.name);
  if (radius || !delta) {
    label.number("r", radius.value_or(1));
  } else {
    label.number("delta", *delta).flag("chamfer", call.flag("chamfer"));
  }
  return label.resolution(call).finish();
}

std::string describe_projection(const BuiltinCall& call) {
  return Label(call.name)
      .flag("cut", call.flag("cut"))
      .number("convexity", convexity_of(call, 0))
      .finish();
}

/// An extrusion could once name a drawing instead of having children.
bool add_drawing(Label& label, const BuiltinCall& call) {
  if (!call.named("file").is_string()) return false;
  label.string("file", call.machine.locate(call.name.data(), call.text("file")).native())
      .string("layer", call.text("layer"))
      .numbers("origin", origin_of(call));
  return true;
}

std::optional<double> height_of(const BuiltinCall& call) {
  for (const std::string_view name : {"height", "h"}) {
    if (!call.named(name).is_undefined()) return call.finite_number(name);
  }
  // In 2021.01 the first parameter is the file, but a number there is the height.
  return call.named("file").is_number() ? call.finite_number("file") : std::nullopt;
}

std::array<double, 2> top_scale_of(const BuiltinCall& call) {
  const Value& given = call.named("scale");
  std::array<double, 2> scale{};
  if (given.is_number()) scale.fill(given.number());
  if ((given.is_number() || read_numbers(given, scale)) && std::isfinite(scale[0] + scale[1])) {
    return {std::max(scale[0], 0.0), std::max(scale[1], 0.0)};
  }
  call.warn_of("scale");
  return {1, 1};
}

std::string describe_linear_extrude(const BuiltinCall& call) {
  Label label("linear_extrude");
  add_drawing(label, call);
  const std::optional<double> height = height_of(call);
  std::array<double, 3> direction{};
  const bool has_direction = read_numbers(call.named("v"), direction);
  if (!has_direction) call.warn_of("v");
  if (height || !has_direction) label.number("height", std::max(height.value_or(100), 0.0));
  if (has_direction) label.numbers("v", direction);
  label.flag("center", call.flag("center")).number("convexity", convexity_of(call, 1));
  const double twist = call.finite_number("twist").value_or(0);
  if (twist != 0) label.number("twist", twist);
  const std::optional<double> slices = call.finite_number("slices");
  const bool has_slices = slices && (*slices >= 1 || !call.machine.is_old);
  if (has_slices) label.number("slices", std::max(std::floor(*slices), 1.0));
  if (const std::optional<double> segments = call.finite_number("segments")) {
    label.number("segments", std::max(std::floor(*segments), 0.0));
  }
  label.numbers("scale", top_scale_of(call));
  if (!has_slices || !call.machine.is_old || call.named("file").is_string()) label.resolution(call);
  return label.finish();
}

std::string describe_rotate_extrude(const BuiltinCall& call) {
  Label label("rotate_extrude");
  if (add_drawing(label, call)) {
    const double scale = call.finite_number("scale").value_or(1);
    label.number("scale", scale > 0 ? scale : 1);
  }
  const std::optional<double> angle =
      call.finite_number(call.named("angle").is_undefined() ? "a" : "angle");
  label.number("angle", angle && *angle > -360 && *angle <= 360 ? *angle : 360);
  if (!call.machine.is_old)
    label.number("start", call.finite_number("start").value_or(angle ? 0 : 180));
  return label.number("convexity", convexity_of(call, 2)).resolution(call).finish();
}

constexpr std::string_view old_linear =
    "file layer height origin scale center twist slices | convexity timestamp";
constexpr std::string_view old_rotate = "file layer origin scale | convexity angle timestamp";

constexpr auto parent_table = std::to_array<BuiltinModule>({
    {"union", "", describe_plain},
    {"difference", "", describe_plain},
    {"intersection", "", describe_plain},
    {"group", "", describe_plain},
    {"hull", "", describe_plain},
    {"fill", "", describe_plain},
    {"roof", "method | convexity", describe_plain},
    {"minkowski", "convexity", describe_with_convexity<0>},
    {"render", "convexity", describe_with_convexity<1>},
    {"color", "c alpha", describe_color},
    {"resize", "newsize auto convexity", describe_resize},
    {"offset", "r | delta chamfer", describe_offset},
    {"projection", "cut | convexity", describe_projection},
    {"linear_extrude",
     "height v scale center twist slices segments | convexity h file layer origin",
     describe_linear_extrude, false, old_linear},
    {"rotate_extrude", "angle start | convexity a file layer origin scale", describe_rotate_extrude,
     false, old_rotate},
    {"dxf_linear_extrude", old_linear, describe_linear_extrude},
    {"dxf_rotate_extrude", old_rotate, describe_rotate_extrude},
});

}  // namespace

std::span<const BuiltinModule> operator_modules() { return parent_table; }

}  // namespace polychain::scad::script
