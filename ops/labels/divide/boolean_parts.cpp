// The part of one label is the claims laid over each other in order: its own are added, and the
// others are taken away. Only the claims and the triangles of the face that are near its own take
// part, so that a floor which many labels share costs each of them only its neighbourhood.
#include "ops/labels/divide/boolean_parts.h"

#include <algorithm>
#include <map>
#include <utility>

#include "kernel/parallel/bulk.h"
#include "ops/evaluate/evaluate.h"

namespace polychain::paint {
namespace {

/// The positions of a label's own claims, and of the later ones that may hide them, in order.
std::vector<std::uint32_t> with_rivals(const std::vector<std::uint32_t>& own,
                                       std::span<const Claim> claims, const BoxSearch& search) {
  std::vector<std::uint32_t> all = own;
  for (const std::uint32_t i : own) {
    const std::vector<std::uint32_t> near = search.near(claims[i].box);
    all.insert(all.end(), std::ranges::upper_bound(near, i), near.end());
  }
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

NodePtr laid_over(std::span<const Claim> claims, std::span<const std::uint32_t> chosen) {
  const std::uint32_t label = claims[chosen.front()].label;
  Node::Boolean step{Term::Kind::Or, {}};
  for (const std::uint32_t i : chosen) {
    const bool is_own = claims[i].label == label;
    const Term::Kind kind = is_own ? Term::Kind::Or : Term::Kind::And;
    if (kind != step.kind) step = {kind, {{Node::make(2, std::move(step))}}};
    step.operands.push_back({claims[i].region, !is_own});
  }
  return Node::make(2, std::move(step));
}

}  // namespace

std::vector<FacePart> boolean_parts(const Boundary& boundary, std::uint32_t face,
                                    const FlatSolids& solids, std::uint32_t ground,
                                    std::span<const Claim> claims) {
  std::map<std::uint32_t, std::vector<std::uint32_t>> by_label;
  for (std::uint32_t i = 0; i < claims.size(); ++i) by_label[claims[i].label].push_back(i);
  by_label.erase(ground);
  std::vector<FacePart> parts;
  parts.reserve(by_label.size());
  for (const auto& entry : by_label) parts.push_back({entry.first});

  const std::span<const Triangle> triangles = boundary.triangles()[face];
  const BoxSearch claim_search(
      tabulate(claims.size(), [&](std::size_t i) { return claims[i].box; }));
  const BoxSearch triangle_search(
      tabulate(triangles.size(), [&](std::size_t i) { return box_of(boundary, triangles[i]); }));
  for_each_index(parts.size(), 1, [&](std::size_t k) {
    FacePart& part = parts[k];
    const std::vector<std::uint32_t>& own = by_label.at(part.label);
    FloatBox box = FloatBox::empty();
    for (const std::uint32_t i : own) box.add(claims[i].box);
    std::vector<Edge> edges;
    for (const std::uint32_t i : triangle_search.near(box)) add_cycle(edges, triangles[i]);
    if (edges.empty()) return;
    const NodePtr floor = solids.region(std::move(edges), Surface::Fill::Simple,
                                        [&](std::uint32_t v) { return boundary.point(v); });
    const NodePtr claimed = laid_over(claims, with_rivals(own, claims, claim_search));
    const NodePtr both = Node::make(2, Node::Boolean{Term::Kind::And, {{floor}, {claimed}}});
    const Boundary& outline = *boundary_of(solids.workspace(), *both);
    for (std::uint32_t v = 0; v < outline.vertex_count(); ++v)
      part.points.push_back(solids.lifted(outline.point(v)));
    for (std::size_t i = 0; i < outline.loops().size(); ++i)
      add_cycle(part.edges, outline.loops()[i]);
  });
  return parts;
}

}  // namespace polychain::paint
