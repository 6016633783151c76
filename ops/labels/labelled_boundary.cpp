// Labels are painted on after the evaluation, so no method of evaluation has to know of them.
//
//   push the transforms of the labelled expression down            (paint/operands.h)
//   group the faces and the operands' facets by plane, in doubles  (paint/planes.h)
//   for each face:
//     if the facets in its plane, or those near it there, have one label, that is the face's
//     else find where each of them is the result's boundary        (paint/claims.h)
//     if that leaves several labels, divide the face between them  (divide/divide.h)
//   join the parts to their neighbours                             (divide/subdivide.h)
//
// The doubles only rule candidates out, by proven bounds, and all else is exact. So the label of a
// point depends on the expression alone.
#include "ops/labels/labelled_boundary.h"

#include <algorithm>
#include <mutex>
#include <utility>

#include "kernel/parallel/bulk.h"
#include "ops/evaluate/evaluate.h"
#include "ops/evaluate/instancing.h"
#include "ops/labels/divide/subdivide.h"
#include "ops/labels/paint/claims.h"
#include "ops/labels/paint/frame.h"
#include "ops/labels/paint/planes.h"
#include "ops/labels/portable_labels.h"

namespace polychain::paint {
namespace {

class Painter {
 public:
  Painter(std::shared_ptr<const Boundary> boundary, const Operands& operands)
      : boundary_(std::move(boundary)), operands_(operands), labels_(boundary_->faces().size()) {}

  LabelledBoundary run(const FloatBox& range) && {
    const PlaneGroups groups = group_by_planes(*boundary_, operands_, range);
    for_each_index(groups.faces.size(), 64,
                   [&](std::size_t i) { paint_group(groups.faces[i], groups.facets[i]); });
    std::ranges::sort(divided_, {}, &DividedFace::face);
    LabelledBoundary result{subdivided(boundary_, std::move(divided_), labels_), {}, {}};
    result.labels = keep_used(operands_.table.labels(), labels_);
    result.face_labels = std::move(labels_);
    return result;
  }

 private:
  [[nodiscard]] std::optional<std::uint32_t> label_of_all(
      std::span<const OperandFacet> facets) const {
    const std::uint32_t first = facets.empty() ? 0 : operands_.label_of(facets.front());
    const auto is_like = [&](OperandFacet facet) { return operands_.label_of(facet) == first; };
    return std::ranges::all_of(facets, is_like) ? std::optional(first) : std::nullopt;
  }

  void paint_group(std::span<const std::uint32_t> faces, std::span<const OperandFacet> facets) {
    if (const std::optional<std::uint32_t> label = label_of_all(facets)) {
      for (const std::uint32_t face : faces) labels_[face] = *label;
      return;
    }
    const BoxSearch search(
        tabulate(facets.size(), [&](std::size_t i) { return operands_.box_of(facets[i]); }));
    for_each_index(faces.size(), 4, [&](std::size_t k) {
      const Face& face = boundary_->faces()[faces[k]];
      const FloatBox box = box_of(*boundary_, boundary_->loops()[face.first_loop]);
      std::vector<OperandFacet> near;
      for (const std::uint32_t i : search.near(box)) near.push_back(facets[i]);
      const std::optional<std::uint32_t> label = label_of_all(near);
      labels_[faces[k]] = label ? *label : divide(faces[k], near);
    });
  }

  /// Returns the label of a face that stays whole.
  std::uint32_t divide(std::uint32_t face, std::span<const OperandFacet> facets) {
    PaintedFace painted = settle_claims(*boundary_, face, operands_, facets);
    if (!painted.borders.empty()) {
      const std::scoped_lock lock(mutex_);
      divided_.push_back({face, std::move(painted.points), std::move(painted.borders)});
    }
    return painted.label;
  }

  std::shared_ptr<const Boundary> boundary_;
  const Operands& operands_;
  std::vector<std::uint32_t> labels_;
  std::mutex mutex_;
  std::vector<DividedFace> divided_;
};

LabelledBoundary with_one_label(std::shared_ptr<const Boundary> boundary, const Label& label) {
  const std::size_t count = boundary->faces().size();
  return {std::move(boundary), std::vector(count > 0 ? 1 : 0, label), filled<std::uint32_t>(count)};
}

LabelledBoundary painted(Workspace& workspace, std::shared_ptr<const Boundary> boundary,
                         const Node& expression, Substitutes& substitutes) {
  if (boundary->faces().empty()) return with_one_label(std::move(boundary), {});
  std::vector<const Labelling*> labellings;
  FlatExpression flat = flatten(expression, substitutes, labellings);
  // A large part that recurs in the same place is painted on its own, and stands in for itself.
  const auto has_own_labels = [](const auto& operand) { return operand.node->has_labels(); };
  while (std::ranges::any_of(flat.operands, has_own_labels)) {
    for (const FlatExpression::Operand& operand : flat.operands) {
      const Node& part = *operand.node;
      if (!part.has_labels() || substitutes.contains(&part)) continue;
      const LabelledBoundary own =
          painted(workspace, boundary_of(workspace, part), part, substitutes);
      substitutes[&part] = expression_of(to_portable(own), part.dimension());
    }
    flat = flatten(expression, substitutes, labellings);
  }
  const FloatBox range = FloatBox::around(boundary->vertex_count(),
                                          [&](std::uint32_t v) { return boundary->approx(v); });
  const Operands operands(workspace, boundary->dimension(), flat, labellings, range);
  return Painter(std::move(boundary), operands).run(range);
}

LabelledBoundary painted(const Solid& solid) {
  std::shared_ptr<const Boundary> boundary = boundary_of(solid);
  const Node& expression = *labelled_expression(solid);
  if (const std::optional<Label> label = sole_label(expression))
    return with_one_label(std::move(boundary), *label);
  // The evaluation has mostly made these already, and they spare placing each copy's operands.
  Workspace& workspace = Access::workspace(solid.space());
  Substitutes substitutes = evaluate_instanced_parts(workspace, *Access::node(solid));
  return painted(workspace, std::move(boundary), expression, substitutes);
}

}  // namespace
}  // namespace polychain::paint

namespace polychain {

std::shared_ptr<const LabelledBoundary> labelled_boundary(const Solid& solid) {
  const auto make = [&] { return std::make_shared<const LabelledBoundary>(paint::painted(solid)); };
  return has_labels(solid) ? Access::handle(solid).results().labelled_boundary.get(make) : make();
}

}  // namespace polychain
