#include "store/city_geometry.h"

#include <algorithm>
#include <limits>
#include <map>
#include <tuple>
#include <unordered_map>
#include <utility>

#include <fmt/format.h>

#include "io/errors.h"

namespace polychain {
namespace {

using Ring = std::vector<std::uint32_t>;

std::optional<int> depth_of(const std::string& type) {
  if (type == "MultiSurface" || type == "CompositeSurface") return 0;
  if (type == "Solid") return 1;
  if (type == "MultiSolid" || type == "CompositeSolid") return 2;
  return std::nullopt;
}

Vec3 twice_area(const Ring& ring, std::span<const Vec3> points) {
  Vec3 sum{};
  for (std::size_t i = 2; i < ring.size(); ++i)
    sum = sum - cross(points[ring[i]] - points[ring[0]], points[ring[i - 1]] - points[ring[0]]);
  return sum;
}

/// Makes a hole part of the outline, by a bridge that is walked both ways. The two ways cancel, so
/// which bridge it is does not change a planar face. The shortest bends any other the least.
void bridge(Ring& outline, Ring hole, std::span<const Vec3> points) {
  if (outline.empty() || hole.empty()) return;
  if (dot(twice_area(outline, points), twice_area(hole, points)) > 0) std::ranges::reverse(hole);
  std::tuple<double, std::size_t, std::size_t> best{std::numeric_limits<double>::infinity(), 0, 0};
  for (std::size_t i = 0; i < outline.size(); ++i) {
    for (std::size_t j = 0; j < hole.size(); ++j) {
      const Vec3 way = points[outline[i]] - points[hole[j]];
      best = std::min(best, {dot(way, way), i, j});
    }
  }
  const auto [length, from, to] = best;
  std::rotate(hole.begin(), hole.begin() + to, hole.end());
  hole.insert(hole.end(), {hole.front(), outline[from]});
  outline.insert(outline.begin() + from + 1, hole.begin(), hole.end());
}

}  // namespace

CityShape choose_shape(JsonView object, const std::string& lod) {
  std::optional<CityShape> best;
  std::vector<std::string> others;
  const std::optional<JsonView> geometries = object.find("geometry");
  for (const JsonView geometry : geometries ? geometries->items() : std::vector<JsonView>()) {
    const std::string type = geometry.at("type").string();
    std::string level;
    if (const auto given = geometry.find("lod"))
      level = given->is_string() ? given->string() : std::string(given->source());
    const std::optional<int> depth = depth_of(type);
    if (!depth || !(lod.empty() || level == lod || level.starts_with(lod + '.'))) {
      others.push_back(level.empty() ? type : fmt::format("{} at LoD {}", type, level));
    } else if (!best || std::tie(level, *depth) > std::tie(best->lod, best->depth)) {
      best = {level, *depth, geometry.at("boundaries")};
    }
  }
  if (best) return *best;
  if (others.empty()) throw InputError("it has no geometry");
  throw InputError(fmt::format("it has no solid or surfaces{}, only {}",
                               lod.empty() ? "" : " at LoD " + lod, fmt::join(others, ", ")));
}

CityVertices::CityVertices(JsonView root, const NumberReader& numbers)
    : numbers_(numbers), vertices_(root.at("vertices").items()) {
  if (const auto transform = root.find("transform")) {
    scale_ = three_numbers(transform->at("scale"));
    translation_ = three_numbers(transform->at("translate"));
  }
}

Point CityVertices::three_numbers(JsonView list) const {
  Point point;
  list.for_each_item([&](JsonView item) { point.push_back(numbers_.number(item.source())); });
  if (point.size() != 3) list.fail(fmt::format("expected 3 numbers, found {}", point.size()));
  return point;
}

ExactPoint CityVertices::point(JsonView index) const {
  // JSON has one kind of number, so some programs write 12 as 12.0.
  std::string_view digits = index.source();
  if (digits.ends_with(".0")) digits.remove_suffix(2);
  const std::size_t i = numbers_.count(digits, "a vertex index");
  if (i >= vertices_.size())
    index.fail(fmt::format("there is no vertex {}; the file has {}", i, vertices_.size()));
  Point point = three_numbers(vertices_[i]);
  for (int axis = 0; axis < 3; ++axis)
    point[axis] = point[axis] * scale_[axis] + translation_[axis];
  return to_exact(point);
}

PolygonSoup CityVertices::soup(JsonView shell) const {
  PolygonSoup soup;
  std::vector<Vec3> rounded;
  std::unordered_map<std::string_view, std::uint32_t> numbers;
  const auto ring_from = [&](JsonView list) {
    Ring ring;
    list.for_each_item([&](JsonView index) {
      const auto [entry, is_new] = numbers.try_emplace(index.source(), soup.points.size());
      if (is_new) rounded.push_back(to_ball(soup.points.emplace_back(point(index))).centre);
      ring.push_back(entry->second);
    });
    return ring;
  };
  shell.for_each_item([&](JsonView surface) {
    std::optional<Ring> outline;
    surface.for_each_item([&](JsonView list) {
      Ring ring = ring_from(list);
      if (outline) return bridge(*outline, std::move(ring), rounded);
      outline = std::move(ring);
    });
    if (outline && !outline->empty()) soup.faces.push_back(*outline);
  });
  return soup;
}

Solid CityVertices::solid(const CityShape& shape, const Space& space,
                          const WarningHandler& warn) const {
  if (shape.depth == 0) return solid_from_soup(soup(shape.boundaries), space, warn);
  std::vector<Solid> parts;
  for (const JsonView shells :
       shape.depth == 1 ? std::vector{shape.boundaries} : shape.boundaries.items()) {
    std::optional<Solid> part;
    shells.for_each_item([&](JsonView shell) {
      PolygonSoup faces = soup(shell);
      // The faces of an inner shell look into its cavity.
      for (std::size_t i = 0; part && i < faces.faces.size(); ++i)
        std::ranges::reverse(faces.faces[i]);
      const Solid enclosed = solid_from_soup(std::move(faces), space, warn);
      part = part ? *part - enclosed : enclosed;
    });
    if (part) parts.push_back(*part);
  }
  if (parts.empty()) return Solid::empty(3, space);
  return parts.size() == 1 ? parts.front() : union_of(parts);
}

}  // namespace polychain
