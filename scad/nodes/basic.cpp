// The handlers for Booleans and the convex 3D primitives.
#include <array>
#include <utility>

#include <polychain/shapes.h>

#include "ops/labels/labelling.h"
#include "scad/interpret/node_table.h"
#include "scad/nodes/builder.h"

namespace polychain::scad {
namespace {

Shape build_union(Call& call) { return call.united(); }

Shape build_difference(Call& call) {
  const std::vector<Solid> operands = call.operands();
  if (operands.empty()) return std::nullopt;
  if (operands.size() == 1) return operands.front();
  if (operands.size() == 2) return operands.front() - operands.back();
  return operands.front() - union_of(std::span(operands).subspan(1));
}

Shape build_intersection(Call& call) {
  const std::vector<Solid> operands = call.operands();
  if (operands.empty()) return std::nullopt;
  return operands.size() == 1 ? operands.front() : intersection_of(operands);
}

/// Nothing for what is no colour, which OpenSCAD writes as negative numbers.
std::optional<Color> color_of(Call& call) {
  const Value given = call.value("c");
  std::optional<Color> color;
  if (given.is_string()) {
    color = color_from(given.string());
    if (!color) call.warn_of_type("c", "a colour");
  } else if (given.is_list()) {
    std::array<double, 4> shares{1, 1, 1, 1};
    for (std::size_t i = 0; i < std::min(shares.size(), given.items.size()); ++i)
      shares[i] = given.items[i].is_number() ? given.items[i].approximate() : 0;
    if (std::max({shares[0], shares[1], shares[2]}) < 0) return std::nullopt;
    color = Color{channel_from(shares[0]), channel_from(shares[1]), channel_from(shares[2]),
                  channel_from(shares[3])};
  }
  const Value alpha = call.value("alpha");
  if (color && alpha.is_number()) color->alpha = channel_from(alpha.approximate());
  return color;
}

Shape build_color(Call& call) {
  const std::optional<Color> color = color_of(call);
  Shape shape = call.united();
  if (!shape || !color) return shape;
  return labelled(*shape, {.color = color});
}

Shape build_cube(Call& call) {
  const Point size = call.numbers("size", 3).value_or(Point{1, 1, 1});
  const bool center = call.flag("center");
  if (std::ranges::min(size) <= 0) return Solid::empty(3, call.space());
  return cube(size, {.center = center}, call.space());
}

Number sphere_radius(Call& call) { return call.radius("r", "d").value_or(1); }

double count_sphere(Call& call) {
  const int fragments = call.fragments(sphere_radius(call));
  const int bands = (fragments - 1) / 2;
  return static_cast<double>(fragments) * bands + 2;
}

Shape build_sphere(Call& call) {
  const Number radius = sphere_radius(call);
  if (radius <= 0) return Solid::empty(3, call.space());
  return sphere(radius, {.fragments = call.fragments(radius)}, call.space());
}

/// At the bottom and at the top.
std::pair<Number, Number> cylinder_radii(Call& call) {
  const Number both = call.radius("r", "d").value_or(1);
  return {call.radius("r1", "d1").value_or(both), call.radius("r2", "d2").value_or(both)};
}

double count_cylinder(Call& call) {
  const auto [bottom, top] = cylinder_radii(call);
  return call.fragments(std::max(bottom, top)) + 2.0;
}

Shape build_cylinder(Call& call) {
  const Number height = call.number("h").value_or(1);
  const auto [bottom, top] = cylinder_radii(call);
  const CylinderOptions options{call.flag("center"), call.fragments(std::max(bottom, top))};
  if (height <= 0 || bottom < 0 || top < 0) return Solid::empty(3, call.space());
  return cone(height, bottom, top, options, call.space());
}

/// A node that is refused while facets are counted, and so before any work is done.
constexpr Handler refused(std::string_view name, double (*refuse)(Call&),
                          bool is_internal = false) {
  return {.name = name,
          .parameters = "cause",
          .build = nullptr,
          .is_leaf = true,
          .count_facets = refuse,
          .is_internal = is_internal};
}

/// A union whose corners are those of its children.
constexpr Handler transparent(std::string_view name, std::string_view parameters) {
  return {.name = name, .parameters = parameters, .build = build_union, .needs = Needs::Same};
}

constexpr std::array basic_table{
    transparent("group", ""),
    transparent("union", ""),
    Handler{"difference", "", build_difference},
    Handler{"intersection", "", build_intersection},
    Handler{.name = "color", .parameters = "c alpha", .build = build_color, .needs = Needs::Same},
    transparent("render", "convexity"),
    primitive("cube", "size center", build_cube, [](Call&) { return 6.0; }),
    primitive("sphere", "r | d", build_sphere, count_sphere),
    primitive("cylinder", "h r1 r2 center | r d d1 d2", build_cylinder, count_cylinder),
    refused("roof", [](Call&) -> double { throw InputError("roof() is not supported"); }),
    refused(
        script::refused_node, [](Call& call) -> double { throw InputError(call.string("cause")); },
        true),
};

}  // namespace

std::span<const Handler> basic_handlers() { return basic_table; }

}  // namespace polychain::scad
