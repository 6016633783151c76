// Each edge of a fragment carries a plane that meets the fragment's own in the edge's line, so a
// corner is named by two lines: the one that arrives, and the one that leaves. Splitting a polygon
// at a line S makes the corners (L, S) and (S, L) wherever S crosses an edge L. If those count as
// negatives of each other, every split whose two sides were both kept drops out of the sum, and
// nearly all that remains are the corners of the outline.
//
// A signed sum of edges on one line is determined by its ends. Most lines are left with two, which
// are one edge. Where there are more, they are joined in the order of their doubles. That order may
// be wrong, and the sum is still right: the edges then overlap. So no exact number is needed here.
//
// A vertex of the scene never drops out of a straight edge, as an isolated facet may use it. Whole
// facets have no other corners, so their edges skip all this, and cancel by their vertices.
#include "brep/assembly/corner_sum.h"

#include <algorithm>
#include <cassert>
#include <tuple>
#include <utility>

#include "brep/assembly/points/generic_direction.h"
#include "kernel/support/random.h"

namespace polychain {

void CornerSum::add(std::span<const std::uint32_t> members) {
  if (members.size() == 1 || scenes_.front().dimension() == 2) {
    for (const std::uint32_t i : members) add_as_it_is(fragments_[i]);
    return;
  }
  const std::size_t first_edge = edges.items.size();
  std::size_t corners = 0;
  for (const std::uint32_t i : members) {
    if (fragments_[i].polygon.size == 0) add_as_it_is(fragments_[i]);
    corners += fragments_[i].polygon.size;
  }
  const bool has_whole_facets = edges.items.size() > first_edge;
  if (corners > 0) {
    line_numbers_.reset(corners);
    joint_numbers_.reset(corners);
    if (joints_.size() < corners) joints_.resize(corners);
    for (const std::uint32_t i : members) collect_joints(i);
    connect_joints();
  }
  if (has_whole_facets) chainer_.cancel_opposites(edges.items, first_edge);
}

void CornerSum::add_as_it_is(const Fragment& fragment) {
  const auto add_loop = [&](std::uint32_t size, const auto& point_at) {
    const std::uint32_t first = point_at(fragment.reversed ? size - 1 : 0);
    std::uint32_t from = first;
    for (std::uint32_t i = 1; i < size; ++i) {
      const std::uint32_t to = point_at(fragment.reversed ? size - 1 - i : i);
      edges.items.push_back({std::exchange(from, to), to});
    }
    if (size > 2) edges.items.push_back({from, first});
  };
  if (fragment.polygon.size != 0)
    return add_loop(fragment.polygon.size, [&](std::uint32_t i) { return new_point(fragment, i); });
  const FacetVertices vertices = scenes_[fragment.scene].vertices(fragment.polygon.facet);
  const std::uint32_t first = scenes_.first_vertex(fragment.scene);
  add_loop(vertices.size(), [&](std::uint32_t i) { return first + vertices[i]; });
}

void CornerSum::collect_joints(std::uint32_t member) {
  const Fragment& fragment = fragments_[member];
  const std::span<const Corner> corners = fragment.polygon.all();
  if (corners.empty()) return;
  const auto line_of = [&](const Corner& corner) {
    return line_numbers_.number(PlaneName::of(*corner.edge));
  };
  std::uint32_t before = line_of(corners.back());
  for (std::uint32_t i = 0; i < corners.size(); ++i) {
    const std::uint32_t after = line_of(corners[i]);
    const std::uint32_t low = std::min(before, after);
    const std::uint32_t high = std::max(before, after);
    // A vertex gets a key that no other corner has.
    const std::size_t fresh = joint_numbers_.size();
    const std::uint64_t key =
        corners[i].vertex != no_index ? ~std::uint64_t{fresh} : std::uint64_t{low} << 32 | high;
    joints_[fresh].weight = 0;
    Joint& joint = joints_[joint_numbers_.number(key)];
    const int weight = (before < after) != fragment.reversed ? 1 : -1;
    joint = {low, high, member, i, joint.weight + weight, no_index};
    before = after;
  }
}

void CornerSum::connect_joints() {
  std::size_t count = 0;
  for (std::size_t i = 0; i < joint_numbers_.size(); ++i) {
    joints_[count] = joints_[i];
    count += joints_[i].weight != 0 ? 1 : 0;
  }
  const std::span joints(joints_.data(), count);
  lines_.assign(line_numbers_.size(), {});
  for (Joint& joint : joints) {
    const std::array ends{joint.before, joint.after};
    joint.before = ends[joint.weight < 0 ? 1 : 0];
    joint.after = ends[joint.weight < 0 ? 0 : 1];
    joint.weight = std::abs(joint.weight);
    joint.point = new_point(fragments_[joint.fragment], joint.index);
    lines_[joint.after].end_count += joint.weight;
    lines_[joint.before].end_count += joint.weight;
    lines_[joint.before].last_point = joint.point;
  }
  crowded_ends_.clear();
  for (const Joint& joint : joints) {
    const auto add_end = [&](std::uint32_t line, int weight) {
      const Corner& corner = fragments_[joint.fragment].polygon.corners[joint.index];
      crowded_ends_.push_back(
          {line, dot(generic_direction, corner.approx.centre), joint.point, weight});
    };
    if (lines_[joint.before].end_count != 2) add_end(joint.before, -joint.weight);
    if (lines_[joint.after].end_count != 2) {
      add_end(joint.after, joint.weight);
    } else if (lines_[joint.after].last_point != joint.point) {
      edges.items.push_back({joint.point, lines_[joint.after].last_point});
    }
  }
  if (!crowded_ends_.empty()) connect_crowded_ends();
}

void CornerSum::connect_crowded_ends() {
  std::ranges::sort(crowded_ends_, [](const End& a, const End& b) {
    return std::tie(a.line, a.position, a.point) < std::tie(b.line, b.position, b.point);
  });
  int depth = 0;  // How many edges cover the stretch after an end. It is 0 between two lines.
  for (std::size_t i = 0; i + 1 < crowded_ends_.size(); ++i) {
    depth += crowded_ends_[i].weight;
    Edge edge{crowded_ends_[i].point, crowded_ends_[i + 1].point};
    assert(depth == 0 || crowded_ends_[i].line == crowded_ends_[i + 1].line);
    if (edge.from == edge.to) continue;
    if (depth < 0) std::swap(edge.from, edge.to);
    for (int copies = std::abs(depth); copies > 0; --copies) edges.items.push_back(edge);
  }
}

std::uint32_t CornerSum::new_point(const Fragment& fragment, std::uint32_t index) {
  const Corner& corner = fragment.polygon.corners[index];
  if (corner.vertex != no_index) return scenes_.first_vertex(fragment.scene) + corner.vertex;
  const auto planes = implicit_point_of(scenes_[fragment.scene], fragment.polygon, index).planes;
  std::uint64_t hash = 0;
  for (const Plane* plane : planes)
    hash += SplitMix(PlaneName::Hash{}(PlaneName::of(*plane))).next();
  split_corners.push_back({planes, &corner.approx, hash});
  return static_cast<std::uint32_t>(scenes_.vertex_count() + split_corners.size() - 1);
}

}  // namespace polychain
