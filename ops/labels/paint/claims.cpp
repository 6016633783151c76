// A point of a face comes from an operand if it is on the boundary of every step on the way from
// that operand to the root. Lying in one of its facets is not enough: where a hole is filled flush,
// the facet that was cut away covers the plug. So each facet has a condition (conditions.h).
//
// Few conditions are needed. The lowest step that has all candidates below it is known to have its
// boundary all over the face, and so is what continues it as an operator of the same kind. So a
// union of primitives, or a part with its cuts, needs none at all.
//
// A candidate too many does no harm while it is only a question of ruling labels out. So whether a
// facet lies exactly in the plane is asked last, and most faces need no exact number.
#include "ops/labels/paint/claims.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "ops/labels/divide/divide.h"

namespace polychain::paint {
namespace {

class ClaimFinder {
 public:
  ClaimFinder(const Boundary& boundary, std::uint32_t face, const Operands& operands)
      : boundary_(boundary),
        face_(face),
        outline_(boundary.loops()[boundary.faces()[face].first_loop]),
        triangle_(boundary.triangles()[face].front()),
        box_(box_of(boundary, outline_)),
        frame_(boundary, face),
        operands_(operands),
        conditions_(operands, frame_) {}

  PaintedFace run(std::span<const OperandFacet> facets) {
    std::vector<Candidate> candidates = candidates_among(facets);
    if (!have_one_label(candidates)) add_conditions(candidates);
    if (!have_one_label(candidates)) {
      for (Candidate& candidate : candidates) confirm(candidate);
      std::erase_if(candidates, std::mem_fn(&Candidate::fails));
    }
    if (candidates.empty()) return {};
    if (have_one_label(candidates) || covers_face(candidates.back()))
      return {candidates.back().label};
    return divide(boundary_, face_, frame_, operands_, conditions_, candidates);
  }

 private:
  static bool have_one_label(std::span<const Candidate> candidates) {
    return std::ranges::adjacent_find(candidates, std::not_equal_to(), &Candidate::label) ==
           candidates.end();
  }

  [[nodiscard]] bool is_flat() const { return operands_.dimension == 2; }

  std::vector<Candidate> candidates_among(std::span<const OperandFacet> facets) {
    facets_.reserve(facets.size());
    for (const OperandFacet own : facets) {
      const Operand& operand = operands_[own.operand];
      const int facing = is_flat() ? 1 : Section(operand, frame_).facing_of(own.facet);
      const bool is_turned = (facing < 0) != operands_.steps[operand.step].is_complemented;
      if (facing == 0 || (!is_flat() && is_turned && operands_.is_plain(own.operand))) continue;
      facets_.push_back({own.operand, operands_.label_of(own), own.facet, facing});
    }
    std::ranges::sort(facets_);
    std::vector<Candidate> candidates;
    candidates.reserve(facets_.size());
    for (CandidateFacet& own : facets_) {
      if (candidates.empty() || candidates.back().operand != own.operand ||
          candidates.back().label != own.label) {
        candidates.push_back({own.operand, own.label, {&own, std::size_t{0}}});
      }
      Candidate& candidate = candidates.back();
      candidate.facets = {candidate.facets.data(), &own + 1};
      candidate.box.add(operands_.box_of({own.operand, own.facet}));
    }
    return candidates;
  }

  /// Keeps the facets that lie exactly in the plane, and finds their edges.
  void confirm(Candidate& candidate) {
    if (is_flat() || !candidate.edges.empty()) return;
    const Operand& operand = operands_[candidate.operand];
    Section& section = conditions_.section_of(candidate.operand);
    const auto rest = std::ranges::remove_if(candidate.facets, [&](const CandidateFacet& own) {
      return !section.is_in_plane(own.facet);
    });
    candidate.facets = {candidate.facets.begin(), rest.begin()};
    if (candidate.facets.empty()) candidate.condition = {Truth::False};
    for (const CandidateFacet& own : candidate.facets) {
      const auto corners = operand.corners(own.facet);
      add_cycle(candidate.edges, corners);
      if ((own.facing < 0) == operand.instance.is_mirrored()) continue;
      const std::span cycle = std::span(candidate.edges).last(corners.size());
      std::ranges::reverse(cycle);
      for (Edge& edge : cycle) std::swap(edge.from, edge.to);
    }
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
      // The facets of a small one are a better patch than the face.
      if (2 * candidate.box.girth() < box_.girth()) confirm(candidate);
      if (candidate.fails()) return;
      candidate.condition =
          conditions_.between(candidate.operand, known, [&] { return patch_of(candidate); });
    };
    const auto fails = std::mem_fn(&Candidate::fails);
    std::for_each(rivals, candidates.end(), add);
    // Without a rival, the first label has the face whatever its own conditions are.
    if (!std::all_of(rivals, candidates.end(), fails))
      std::for_each(candidates.begin(), rivals, add);
    std::erase_if(candidates, fails);
  }

  /// A candidate's facets if it is confirmed, and otherwise the face.
  [[nodiscard]] Patch patch_of(const Candidate& candidate) const {
    std::vector<IntervalPoint> corners;
    if (!candidate.edges.empty()) {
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
    if (is_flat() || candidate.condition.truth != Truth::True || candidate.facets.size() != 1 ||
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

  const Boundary& boundary_;
  std::uint32_t face_;
  std::span<const std::uint32_t> outline_;
  Triangle triangle_;
  FloatBox box_;
  Frame frame_;
  const Operands& operands_;
  Conditions conditions_;
  std::vector<CandidateFacet> facets_;
};

}  // namespace

PaintedFace settle_claims(const Boundary& boundary, std::uint32_t face, const Operands& operands,
                          std::span<const OperandFacet> facets) {
  return ClaimFinder(boundary, face, operands).run(facets);
}

}  // namespace polychain::paint
