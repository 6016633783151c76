// The outlines of the face, of the claims and of the sections in their conditions go into one
// arrangement, and each of its regions is labelled from its winding numbers. That needs no table,
// no gcd and only the facets near the face. But it pays for each crossing, even a hidden one, and a
// heap of n operands has n^2. Such a face goes to Booleans, which drop what is hidden early. They
// run once for each label, and leave outlines that do not cross.
#include "ops/labels/divide/divide.h"

#include <algorithm>
#include <cassert>
#include <limits>
#include <optional>
#include <ranges>
#include <set>
#include <utility>

#include "ops/labels/divide/boolean_parts.h"
#include "ops/query/slicer.h"

namespace polychain::paint {
namespace {

class Divider {
 public:
  Divider(const Boundary& boundary, std::uint32_t face, const Frame& frame,
          const Operands& operands, Conditions& conditions, std::span<const Candidate> candidates)
      : boundary_(boundary),
        face_(face),
        frame_(frame),
        operands_(operands),
        conditions_(conditions),
        ground_(candidates.front().label),
        claims_(std::ranges::find_if(candidates,
                                     [&](const Candidate& c) { return c.label != ground_; }),
                candidates.end()) {}

  /// Nothing if Booleans are likely to be faster.
  std::optional<PaintedFace> by_arrangement() {
    Arrangement arrangement = with_face();
    for (const Candidate& claim : claims_) draw(claim, arrangement);  // As layers 1, 2 and so on.
    for (const Candidate& claim : claims_) conditions_.draw(claim.condition, arrangement);
    if (!arrangement.resolve(most_splits(arrangement.points().size()))) return std::nullopt;
    return overlay(std::move(arrangement), [&](const Windings& windings) {
      for (const auto& [layer, number] : windings | std::views::reverse) {
        if (layer == 0 || layer > claims_.size()) continue;
        const Candidate& claim = claims_[layer - 1];
        if (is_flat() && !operands_[claim.operand].encloses(number)) continue;
        if (conditions_.holds(claim.condition, windings)) return claim.label;
      }
      return ground_;
    });
  }

  PaintedFace by_booleans() {
    FlatSolids solids(operands_, frame_);
    std::vector<Claim> claims;
    for (const Candidate& claim : claims_) {
      if (NodePtr region = conditions_.part_of(region_of(claim, solids), claim.condition, solids))
        claims.push_back({claim.label, std::move(region), claim.box});
    }
    std::vector<FacePart> parts = boolean_parts(boundary_, face_, solids, ground_, claims);
    Arrangement arrangement = with_face();
    for (FacePart& part : parts) {
      const std::uint32_t layer = arrangement.add_layer();
      const auto first = static_cast<std::uint32_t>(arrangement.points().size());
      for (ExactPoint& point : part.points) arrangement.add_point(std::move(point));
      for (const auto& [from, to] : part.edges)
        arrangement.add_edge({first + from, first + to}, layer);
    }
    [[maybe_unused]] const bool is_resolved =
        arrangement.resolve(std::numeric_limits<std::size_t>::max());
    assert(is_resolved);
    return overlay(std::move(arrangement), [&](const Windings& windings) {
      return windings.size() == 1 ? ground_ : parts[windings.back().layer - 1].label;
    });
  }

 private:
  [[nodiscard]] bool is_flat() const { return operands_.dimension == 2; }

  /// About as many as cost what the Booleans would.
  [[nodiscard]] std::size_t most_splits(std::size_t points) const {
    std::set<std::uint32_t> labels;
    for (const Candidate& claim : claims_) labels.insert(claim.label);
    return 512 + points * labels.size() / 8;
  }

  /// An arrangement with the outline of the face as layer 0.
  [[nodiscard]] Arrangement with_face() const {
    const Face& face = boundary_.faces()[face_];
    Arrangement arrangement(frame_.view(), box_of(boundary_, boundary_.loops()[face.first_loop]));
    const std::uint32_t layer = arrangement.add_layer();
    for (std::uint32_t k = 0; k < face.loop_count; ++k) {
      const std::span<const std::uint32_t> loop = boundary_.loops()[face.first_loop + k];
      const auto first = static_cast<std::uint32_t>(arrangement.points().size());
      for (const std::uint32_t v : loop) {
        const std::uint32_t point =
            arrangement.add_point(Corner{boundary_.approx(v), boundary_.point(v), v});
        arrangement.add_edge({point, v == loop.back() ? first : point + 1}, layer);
      }
    }
    return arrangement;
  }

  void draw(const Candidate& claim, Arrangement& arrangement) {
    Section& section = conditions_.section_of(claim.operand);
    if (is_flat()) {
      section.draw(arrangement, inner);
      return;
    }
    const std::uint32_t layer = arrangement.add_layer();
    for (const auto& [from, to] :
         claim.facets.size() > 1 ? without_opposites(claim.edges) : claim.edges) {
      arrangement.add_edge(
          {section.draw_vertex(arrangement, from), section.draw_vertex(arrangement, to)}, layer);
    }
  }

  [[nodiscard]] NodePtr region_of(const Candidate& claim, FlatSolids& solids) const {
    if (is_flat()) return solids.section(claim.operand, inner);
    const Operand& operand = operands_[claim.operand];
    const Surface& surface = *operand.instance.surface;
    const bool are_apart = surface.fill() <= Surface::Fill::Simple && surface.has_paired_edges();
    const Surface::Fill fill = claim.facets.size() == 1 ? Surface::Fill::Convex
                               : are_apart              ? Surface::Fill::Simple
                                                        : Surface::Fill::NonZero;
    return solids.region(claim.edges, fill, [&](std::uint32_t v) { return operand.exact(v); });
  }

  const Boundary& boundary_;
  std::uint32_t face_;
  const Frame& frame_;
  const Operands& operands_;
  Conditions& conditions_;
  std::uint32_t ground_;  // The label of what no claim has.
  std::span<const Candidate> claims_;
};

}  // namespace

PaintedFace divide(const Boundary& boundary, std::uint32_t face, const Frame& frame,
                   const Operands& operands, Conditions& conditions,
                   std::span<const Candidate> candidates) {
  Divider divider(boundary, face, frame, operands, conditions, candidates);
  if (std::optional<PaintedFace> painted = divider.by_arrangement()) return *std::move(painted);
  return divider.by_booleans();
}

}  // namespace polychain::paint
