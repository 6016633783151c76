// A point of a face comes from an operand if it is on the boundary of every step on the way from
// that operand to the root. Lying in one of its facets is not enough: where a hole is filled flush,
// the facet that was cut away covers the plug. So each facet has a condition (conditions.h).
//
// Few conditions are needed. The lowest step that has all candidates below it is known to have its
// boundary all over the face, and so is what continues it as an operator of the same kind. So a
// union of primitives, or a part with its cuts, needs none at all.
#include "ops/labels/paint/claims.h"

#include <algorithm>
#include <map>
#include <utility>

#include "ops/labels/paint/conditions.h"

namespace polychain::paint {
namespace {

/// The facets of one operand that have one label, and lie in the face's plane.
struct Candidate {
  std::uint32_t operand;
  std::uint32_t label;
  std::vector<std::uint32_t> facets{};
  std::vector<Edge> edges{};  ///< Theirs, counter-clockwise in the frame.
  FloatBox box = FloatBox::empty();
  Condition condition{};
};

class ClaimFinder {
 public:
  ClaimFinder(const Boundary& boundary, const Face& face, const Frame& frame,
              const Operands& operands)
      : boundary_(boundary),
        outline_(boundary.loops()[face.first_loop]),
        triangle_(boundary.triangles()[&face - boundary.faces().data()].front()),
        frame_(frame),
        operands_(operands),
        conditions_(operands, frame) {}

  std::vector<Claim> run(std::span<const OperandFacet> facets) {
    std::vector<Candidate> candidates = candidates_among(facets);
    if (!have_one_label(candidates)) add_conditions(candidates);
    if (candidates.empty()) return {{0, nullptr, {}}};
    if (have_one_label(candidates) || covers_face(candidates.back()))
      return {{candidates.back().label, nullptr, {}}};
    std::vector<Claim> claims{{candidates.front().label, nullptr, FloatBox::empty()}};
    for (const Candidate& candidate : candidates) {
      if (claims.size() == 1 && candidate.label == claims.front().label) continue;
      if (NodePtr region = conditions_.part_of(region_of(candidate), candidate.condition))
        claims.push_back({candidate.label, std::move(region), candidate.box});
    }
    return claims;
  }

 private:
  static bool have_one_label(std::span<const Candidate> candidates) {
    return std::ranges::adjacent_find(candidates, std::not_equal_to(), &Candidate::label) ==
           candidates.end();
  }

  [[nodiscard]] bool is_flat() const { return operands_.dimension == 2; }

  std::vector<Candidate> candidates_among(std::span<const OperandFacet> facets) {
    std::map<std::pair<std::uint32_t, std::uint32_t>, Candidate> found;
    for (const OperandFacet own : facets) {
      const Operand& operand = operands_[own.operand];
      const int facing = is_flat() ? 1 : conditions_.section_of(own.operand).facing_of(own.facet);
      const bool is_turned = (facing < 0) != operands_.steps[operand.step].is_complemented;
      if (facing == 0 || (!is_flat() && is_turned && operands_.is_plain(own.operand))) continue;
      const std::uint32_t label = operands_.label_of(own);
      Candidate& candidate =
          found.try_emplace({own.operand, label}, Candidate{own.operand, label}).first->second;
      candidate.box.add(operands_.box_of(own));
      if (is_flat()) continue;
      candidate.facets.push_back(own.facet);
      const auto corners = operand.corners(own.facet);
      std::vector<std::uint32_t> cycle(corners.begin(), corners.end());
      if ((facing < 0) != operand.instance.is_mirrored()) std::ranges::reverse(cycle);
      add_cycle(candidate.edges, cycle);
    }
    std::vector<Candidate> candidates;
    candidates.reserve(found.size());
    for (auto& entry : found) candidates.push_back(std::move(entry.second));
    return candidates;
  }

  /// Also puts the candidates without a label first, and drops those whose condition holds nowhere.
  void add_conditions(std::vector<Candidate>& candidates) {
    std::uint32_t known = operands_[candidates.back().operand].step;
    while (operands_.steps[known].first > operands_[candidates.front().operand].step)
      known = operands_.steps[known].parent;
    std::ranges::stable_partition(candidates, [](const Candidate& c) { return c.label == 0; });
    const std::uint32_t first_label = candidates.front().label;
    const auto rivals = std::ranges::find_if(
        candidates, [&](const Candidate& c) { return c.label != first_label; });
    const auto add = [&](Candidate& candidate) {
      checkpoint();
      candidate.condition =
          conditions_.between(candidate.operand, known, [&] { return patch_of(candidate); });
    };
    const auto fails = [](const Candidate& c) { return c.condition.truth == Truth::False; };
    std::for_each(rivals, candidates.end(), add);
    // Without a rival, the first label has the face whatever its own conditions are.
    if (!std::all_of(rivals, candidates.end(), fails))
      std::for_each(candidates.begin(), rivals, add);
    std::erase_if(candidates, fails);
  }

  /// The smaller of the face and a candidate's facets.
  [[nodiscard]] Patch patch_of(const Candidate& candidate) const {
    std::vector<IntervalPoint> corners;
    if (!is_flat() && candidate.box.girth() < box_of(boundary_, outline_).girth()) {
      const Operand& operand = operands_[candidate.operand];
      corners.reserve(candidate.edges.size());
      for (const Edge& edge : candidate.edges) corners.push_back(operand.points()[edge.from]);
      return {std::move(corners),
              [&](std::size_t i) { return operand.exact(candidate.edges[i].from); }};
    }
    const auto vertex = [this](std::size_t i) { return i < 3 ? triangle_[i] : outline_[i - 3]; };
    corners.resize(3 + outline_.size());
    for (std::size_t i = 0; i < corners.size(); ++i) corners[i] = boundary_.approx(vertex(i));
    Patch patch(std::move(corners),
                [this, vertex](std::size_t i) { return boundary_.point(vertex(i)); });
    if (is_flat()) patch.box.intersect(candidate.box);
    return patch;
  }

  /// Whether a candidate plainly has all of the face, as where two operands are the same.
  [[nodiscard]] bool covers_face(const Candidate& candidate) const {
    constexpr std::size_t most_tests = 1 << 12;
    if (candidate.condition.truth != Truth::True || candidate.facets.size() != 1 ||
        candidate.edges.size() * outline_.size() > most_tests) {
      return false;
    }
    const Operand& operand = operands_[candidate.operand];
    const auto points = operand.points();
    const View& view = frame_.view();
    const int right = view.from_behind ? 1 : -1;
    for (const bool is_exact : {false, true}) {
      for (const auto& [a, b] : candidate.edges) {
        for (const std::uint32_t v : outline_) {
          int sign = certain_turn(points[a], points[b], boundary_.approx(v), view.axis);
          if (sign == 0 && is_exact)
            sign = turn(operand.exact(a), operand.exact(b), boundary_.point(v), view.axis);
          if (sign == right) return false;
        }
      }
    }
    return true;
  }

  [[nodiscard]] NodePtr region_of(const Candidate& candidate) const {
    const Operand& operand = operands_[candidate.operand];
    if (is_flat()) return operand.placed();
    const Surface& surface = *operand.instance.surface;
    const bool are_apart = surface.fill() <= Surface::Fill::Simple && surface.has_paired_edges();
    const Surface::Fill fill = candidate.facets.size() == 1 ? Surface::Fill::Convex
                               : are_apart                  ? Surface::Fill::Simple
                                                            : Surface::Fill::NonZero;
    return frame_.region(candidate.edges, fill, [&](std::uint32_t v) { return operand.exact(v); });
  }

  const Boundary& boundary_;
  std::span<const std::uint32_t> outline_;
  Triangle triangle_;
  const Frame& frame_;
  const Operands& operands_;
  Conditions conditions_;
};

}  // namespace

std::vector<Claim> claims_on(const Boundary& boundary, const Face& face, const Frame& frame,
                             const Operands& operands, std::span<const OperandFacet> facets) {
  return ClaimFinder(boundary, face, frame, operands).run(facets);
}

}  // namespace polychain::paint
