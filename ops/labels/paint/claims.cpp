// A point of a face comes from an operand if it is on the boundary of every step on the way from
// that operand to the root. Lying in one of its facets is not enough: where a hole is filled flush,
// the facet that was cut away covers the plug.
//
// If a step has its boundary at the point, the And above it has so too just if its other operands
// hold the inner side of the point, and the Or above it just if they leave the outer side free.
// These conditions are formulas over sections of operands, infinitesimally beside the plane.
//
// Few conditions are needed. The lowest step that has all candidates below it is known to have its
// boundary all over the face, and so is what continues it as an operator of the same kind. So a
// union of primitives, or a part with its cuts, needs none at all.
//
// In 2D an operand is its own section on the inner side, and there is no outer side.
#include "ops/labels/paint/claims.h"

#include <algorithm>
#include <map>
#include <optional>
#include <ranges>
#include <utility>

#include "ops/labels/paint/section.h"

namespace polychain::paint {
namespace {

using Kind = Term::Kind;

Cover complement(const Cover& cover) { return {cover.node, !cover.negated}; }

Cover combined(Kind kind, std::span<const Cover> covers) {
  Node::Boolean boolean{kind, {}};
  bool is_negated = false;
  for (const Cover& cover : covers) {
    if (cover.node) {
      boolean.operands.push_back(cover);
    } else if (kind == Kind::Xor) {
      is_negated = is_negated != cover.negated;
    } else if (cover.negated == (kind == Kind::Or)) {
      return cover;
    }
  }
  if (boolean.operands.empty()) return {{}, kind == Kind::And || is_negated};
  const Cover result = boolean.operands.size() == 1 ? boolean.operands.front()
                                                    : Cover{Node::make(2, std::move(boolean))};
  return is_negated ? complement(result) : result;
}

/// The facets of one operand that have one label, and lie in the face's plane.
struct Candidate {
  std::uint32_t operand;
  std::uint32_t label;
  std::vector<std::uint32_t> facets{};
  std::vector<Edge> edges{};  ///< Theirs, counter-clockwise in the frame.
  FloatBox box = FloatBox::empty();
  Cover condition{{}, true};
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
        steps_(operands.steps) {}

  std::vector<Claim> run(std::span<const OperandFacet> facets) {
    std::vector<Candidate> candidates = candidates_among(facets);
    if (!have_one_label(candidates)) add_conditions(candidates);
    std::ranges::stable_partition(candidates, [](const Candidate& c) { return c.label == 0; });
    if (candidates.empty()) return {{0, nullptr, {}}};
    if (have_one_label(candidates) || covers_face(candidates.back()))
      return {{candidates.back().label, nullptr, {}}};
    std::vector<Claim> claims{{candidates.front().label, nullptr, FloatBox::empty()}};
    for (const Candidate& candidate : candidates) {
      if (claims.size() == 1 && candidate.label == claims.front().label) continue;
      claims.push_back({candidate.label, region_of(candidate), candidate.box});
    }
    return claims;
  }

 private:
  static bool have_one_label(std::span<const Candidate> candidates) {
    return std::ranges::adjacent_find(candidates, std::not_equal_to(), &Candidate::label) ==
           candidates.end();
  }

  [[nodiscard]] bool is_flat() const { return operands_.dimension == 2; }

  Section& section_of(std::uint32_t operand) {
    return sections_.try_emplace(operand, operands_[operand], frame_).first->second;
  }

  /// Whether just its facets that face the right way are where an operand has its boundary.
  [[nodiscard]] bool is_plain(std::uint32_t operand) const {
    return steps_[operands_[operand].step].is_oriented && operands_[operand].is_simple();
  }

  std::vector<Candidate> candidates_among(std::span<const OperandFacet> facets) {
    std::map<std::pair<std::uint32_t, std::uint32_t>, Candidate> found;
    for (const OperandFacet own : facets) {
      const Operand& operand = operands_[own.operand];
      const int facing = is_flat() ? 1 : section_of(own.operand).facing_of(own.facet);
      const bool is_turned = (facing < 0) != steps_[operand.step].is_complemented;
      if (facing == 0 || (!is_flat() && is_turned && is_plain(own.operand))) continue;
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

  /// Also drops the candidates whose condition holds nowhere.
  void add_conditions(std::vector<Candidate>& candidates) {
    std::uint32_t known = operands_[candidates.back().operand].step;
    while (steps_[known].first > operands_[candidates.front().operand].step)
      known = steps_[known].parent;
    for (Candidate& candidate : candidates) {
      checkpoint();
      candidate.condition = condition_of(candidate, known);
    }
    std::erase_if(candidates,
                  [](const Candidate& c) { return !c.condition.node && !c.condition.negated; });
  }

  /// Where each step between an operand and the step `known` has its boundary.
  Cover condition_of(const Candidate& candidate, std::uint32_t known) {
    std::vector<std::uint32_t> path;
    for (auto i = operands_[candidate.operand].step; i != known; i = steps_[i].parent)
      path.push_back(i);
    for (const Kind kind = steps_[known].kind; path.size() > 1; path.pop_back()) {
      const Step& step = steps_[path.back()];
      if (step.value > 1 && (step.kind != kind || kind == Kind::Xor)) break;
    }
    std::optional<Patch> patch;
    std::vector<Cover> conditions;
    for (std::size_t k = 0; k < path.size(); ++k) {
      const Step& step = steps_[path[k]];
      const bool is_needed = k == 0 ? !is_flat() && !is_plain(candidate.operand)
                                    : step.value > 1 && !(is_flat() && step.kind == Kind::Or);
      if (!is_needed) continue;
      if (!patch) patch = patch_of(candidate);
      const auto at = [&](int side, std::uint32_t skipped = no_index) {
        return value_of(path[k], side, *patch, skipped);
      };
      if (is_flat()) {
        conditions.push_back(at(inner, step.kind == Kind::And ? path[k - 1] : no_index));
      } else if (k == 0 || step.kind == Kind::Xor || !step.is_oriented) {
        conditions.push_back(combined(Kind::Xor, std::array{at(inner), at(outer)}));
        if (step.is_oriented) conditions.push_back(at(inner));
      } else {
        conditions.push_back(step.kind == Kind::And ? at(inner, path[k - 1])
                                                    : complement(at(outer, path[k - 1])));
      }
    }
    return combined(Kind::And, conditions);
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

  /// Where a step holds, on one side of the plane, as if its operand `skipped` were not there.
  Cover value_of(std::uint32_t top, int side, const Patch& patch, std::uint32_t skipped) {
    const auto is_constant = [&](std::uint32_t i) {
      return i == skipped || !steps_[i].box.meets(patch.box);
    };
    std::vector<std::uint32_t> visited;
    for (std::uint32_t end = top + 1; end > steps_[top].first;) {
      visited.push_back(--end);
      if (is_constant(end)) end = steps_[end].first;
    }
    std::vector<Cover> stack;
    for (const std::uint32_t i : visited | std::views::reverse) {
      const Step& step = steps_[i];
      Cover cover;
      if (is_constant(i)) {
        stack.push_back({{}, i == skipped ? steps_[top].kind == Kind::And : step.is_full});
        continue;
      }
      if (step.kind == Kind::Operand) {
        cover = is_flat() ? Cover{placed(step.value)} : section_of(step.value).beside(side, patch);
      } else {
        cover = combined(step.kind, std::span(stack).last(step.value));
        stack.resize(stack.size() - step.value);
      }
      const bool is_negated =
          step.is_complemented && step.kind != Kind::And && step.kind != Kind::Or;
      stack.push_back(is_negated ? complement(cover) : cover);
    }
    return stack.back();
  }

  [[nodiscard]] NodePtr placed(std::uint32_t operand) const {
    const auto& [surface, placement] = operands_[operand].instance;
    const NodePtr node = Node::make(2, surface);
    return placement ? Node::make(2, Node::Transform{placement, node}) : node;
  }

  /// Whether a candidate plainly has all of the face, as where two operands are the same.
  [[nodiscard]] bool covers_face(const Candidate& candidate) const {
    constexpr std::size_t most_tests = 1 << 12;
    if (candidate.condition.node || candidate.facets.size() != 1 ||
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
    const Surface& surface = *operand.instance.surface;
    const bool are_apart = surface.fill() <= Surface::Fill::Simple && surface.has_paired_edges();
    const Surface::Fill fill = candidate.facets.size() == 1 ? Surface::Fill::Convex
                               : are_apart                  ? Surface::Fill::Simple
                                                            : Surface::Fill::NonZero;
    const auto point_at = [&](std::uint32_t v) { return operand.exact(v); };
    const Cover own{is_flat() ? placed(candidate.operand)
                              : frame_.region(candidate.edges, fill, point_at)};
    return combined(Kind::And, std::array{own, candidate.condition}).node;
  }

  const Boundary& boundary_;
  std::span<const std::uint32_t> outline_;
  Triangle triangle_;
  const Frame& frame_;
  const Operands& operands_;
  std::span<const Step> steps_;
  std::map<std::uint32_t, Section> sections_;
};

}  // namespace

std::vector<Claim> claims_on(const Boundary& boundary, const Face& face, const Frame& frame,
                             const Operands& operands, std::span<const OperandFacet> facets) {
  return ClaimFinder(boundary, face, frame, operands).run(facets);
}

}  // namespace polychain::paint
