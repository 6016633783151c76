// The handlers for the 2D primitives and for `polyhedron`.
#include <array>
#include <numeric>
#include <utility>

#include <fmt/format.h>

#include <polychain/shapes.h>

#include "io/errors.h"
#include "io/mesh/soup.h"
#include "kernel/parallel/concatenate.h"
#include "scad/nodes/builder.h"
#include "scad/syntax/computed_number.h"
#include "shapes/loops.h"
#include "shapes/operators/hull.h"
#include "shapes/primitives/polygon.h"

namespace polychain::scad {
namespace {

using Index = std::uint32_t;

Shape build_square(Call& call) {
  const Point size = call.numbers("size", 2).value_or(Point{1, 1});
  const bool center = call.flag("center");
  if (std::ranges::min(size) <= 0) return Solid::empty(2, call.space());
  return square(size, {.center = center}, call.space());
}

Number circle_radius(Call& call) { return call.radius("r", "d").value_or(1); }

double count_circle(Call& call) { return call.fragments(circle_radius(call)); }

Shape build_circle(Call& call) {
  const Number radius = circle_radius(call);
  if (radius <= 0) return Solid::empty(2, call.space());
  return circle(radius, {.fragments = call.fragments(radius)}, call.space());
}

std::span<const Value> list_of(Call& call, std::string_view parameter) {
  const Value given = call.value(parameter);
  if (!given.is_list()) call.warn_of_type(parameter, "a list");
  return given.items;
}

/// What index_lists() leaves out: a whole list, or else one index.
struct Omission {
  bool is_list;
  std::string_view text;
};

JaggedArray<Index> read_indices(std::span<const Value> given, std::string_view parameter,
                                std::size_t point_count, std::vector<Omission>& omissions) {
  JaggedArray<Index> lists;
  bool is_sound = true;
  for (const Value& list : given) {
    if (list.is_undefined()) {
      omissions.push_back({true, list.text});
      continue;
    }
    if (!list.is_list()) {
      throw InputError(
          fmt::format("{} in '{}' is not a list of indices", quote(list.text), parameter));
    }
    for (const Value& item : list.items) {
      const double index = item.is_number() ? item.approximate() : -1;
      if (0 <= index && index < static_cast<double>(point_count)) {
        lists.items.push_back(static_cast<Index>(index));
      } else if (std::exchange(is_sound, false)) {
        omissions.push_back({false, item.text});
      }
    }
    lists.close();
  }
  return lists;
}

/// As in OpenSCAD, an index that names no point is left out.
JaggedArray<Index> index_lists(Call& call, std::string_view parameter, std::size_t point_count) {
  constexpr std::size_t grain = 4096;
  const std::span<const Value> given = list_of(call, parameter);
  std::vector<std::vector<Omission>> omissions(given.size() / grain + 1);
  auto blocks = map_blocks(given.size(), grain, [&](std::size_t begin, std::size_t end) {
    return read_indices(given.subspan(begin, end - begin), parameter, point_count,
                        omissions[begin / grain]);
  });
  bool is_sound = true;
  for (const std::vector<Omission>& block : omissions) {
    for (const Omission& omission : block) {
      if (omission.is_list) {
        call.warn(fmt::format("'{}' has an item that is undefined; it is left out", parameter));
      } else if (std::exchange(is_sound, false)) {
        call.warn(fmt::format("the index {} in '{}' is out of range for {} points; it is left out",
                              quote(omission.text), parameter, point_count));
      }
    }
  }
  return concatenate(std::move(blocks));
}

/// \pre They are two or three numbers.
ExactPoint point_from(std::span<const Value> numbers) {
  PointText text{"0", "0", "0"};
  std::array<std::string, 3> intended;
  bool has_fraction = false;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    if (numbers[i].is_computed) intended[i] = intended_number(numbers[i].text);
    text[i] = intended[i].empty() ? numbers[i].text : intended[i];
    has_fraction = has_fraction || intended[i].find('/') != std::string::npos;
  }
  if (!has_fraction) return exact_point(text);
  return to_exact(
      std::array{Number::parse(text[0]), Number::parse(text[1]), Number::parse(text[2])});
}

/// A point that no list uses is not looked at, and a point of two numbers lies in z = 0.
std::vector<ExactPoint> used_points(std::span<const Value> points, const JaggedArray<Index>& lists,
                                    std::size_t dimension) {
  std::vector<bool> is_used(points.size());
  for (const Index point : lists.items) is_used[point] = true;
  std::vector<ExactPoint> exact(points.size());
  for_each_index(points.size(), 1024, [&](std::size_t i) {
    if (!is_used[i]) {
      exact[i] = {0, 0, 0, 1};
      return;
    }
    const std::span<const Value> numbers = Call::items(points[i], dimension);
    if (numbers.size() < 2 || !std::ranges::all_of(numbers, &Value::is_number)) {
      throw InputError(fmt::format("point {} is {}, where {} finite numbers belong", i,
                                   quote(points[i].text), dimension));
    }
    exact[i] = point_from(numbers);
  });
  return exact;
}

Shape build_polygon(Call& call) {
  const std::span<const Value> points = list_of(call, "points");
  JaggedArray<Index> loops = index_lists(call, "paths", points.size());
  if (loops.empty()) {
    loops.items.resize(points.size());
    std::iota(loops.items.begin(), loops.items.end(), 0);
    loops.close();
  }
  call.claim_facets(static_cast<double>(loops.items.size()));
  return solid_from_loops(used_points(points, loops, 2), loops, call.space());
}

Shape build_polyhedron(Call& call) {
  const std::span<const Value> points = list_of(call, "points");
  PolygonSoup soup;
  soup.holes = call.options().holes;
  soup.faces =
      index_lists(call, call.value("faces").is_undefined() ? "triangles" : "faces", points.size());
  call.claim_facets(static_cast<double>(soup.faces.size()));
  soup.points = used_points(points, soup.faces, 3);
  if (call.needs_corners_only()) return hull_operand(std::move(soup), call.space());
  reverse_each(soup.faces);  // OpenSCAD's run clockwise.
  return solid_from_soup(std::move(soup), call.space(),
                         [&](const std::string& message) { call.warn(message); });
}

constexpr std::array shape_table{
    primitive("square", "size center", build_square, [](Call&) { return 4.0; }),
    primitive("circle", "r | d", build_circle, count_circle),
    Handler{"polygon", "points paths convexity", build_polygon, true},
    Handler{"polyhedron", "points faces convexity | triangles", build_polyhedron, true},
};

}  // namespace

std::span<const Handler> shape_handlers() { return shape_table; }

}  // namespace polychain::scad
