// The order of mesh repairs. The goal is a balanced mesh: each edge is used equally often in both
// directions, so winding numbers are well defined. Each object of a soup is a mesh of its own, and
// so are its two-sided parts. The mildest repairs come first, and the rest are skipped once a mesh
// is balanced:
// 1. Merge points that are exactly equal.
// 2. Drop duplicate faces, then weld seams and close T-junctions with a growing tolerance.
// 3. Join the objects that are still open, if they close each other.
// 4. Drop stray scraps, and fill holes. Sizes are those of the whole soup.
// 5. Flip faces until neighbours agree.
//
// Last, faces become convex facets, and a mesh of negative volume is reversed.
#include "shapes/repair/mesh_repair.h"

#include <algorithm>
#include <optional>
#include <unordered_map>
#include <utility>

#include <fmt/format.h>

#include <polychain/queries.h>

#include "kernel/geometry/point_tree.h"
#include "kernel/parallel/parallel.h"
#include "shapes/checks.h"
#include "shapes/parts.h"
#include "shapes/repair/edge_table.h"
#include "shapes/repair/holes/scraps.h"
#include "shapes/repair/loop_shape.h"
#include "shapes/repair/mesh_draft.h"
#include "shapes/repair/soup_labels.h"
#include "shapes/repair/two_sided.h"

namespace polychain {
namespace {

using Index = std::uint32_t;

/// Of the diagonal of the mesh's box.
constexpr double small_hole = 0.02;
/// Of the area. More than this is no stray scrap, but a part of the model.
constexpr double max_scrap_share = 0.2;

/// Collects faces from other meshes, with the points that they use.
class DraftBuilder {
 public:
  template <class PointAt>
  void add(const JaggedArray<Index>& faces, std::size_t begin, std::size_t end,
           const PointAt& point_at) {
    std::unordered_map<Index, Index> numbers;
    for (std::size_t f = begin; f < end; ++f) {
      for (const Index corner : faces[f]) {
        const auto [entry, is_new] = numbers.try_emplace(corner, points_.size());
        if (is_new) points_.push_back(point_at(corner));
        faces_.items.push_back(entry->second);
      }
      faces_.close();
    }
  }

  void add(const JaggedArray<Index>& faces, const FilteredPoints& points) {
    add(faces, 0, faces.size(), [&](Index i) { return points.exact(i); });
  }

  MeshDraft finish(std::size_t object) && {
    return {FilteredPoints(std::move(points_)), std::move(faces_), object};
  }

 private:
  std::vector<ExactPoint> points_;
  JaggedArray<Index> faces_;
};

bool has_negative_object(const PolygonSoup& soup) {
  return std::ranges::any_of(soup.objects, &SoupObject::is_negative);
}

/// What the two-sided faces of an object add to the rest of it. Where one material encloses
/// another, the border between them is two-sided too, and must not fill the cavities within it.
Solid without_cavities(const Solid& two_sided, const Solid& rest) {
  std::optional<Box> frame = bounding_box(two_sided);
  if (!frame || !intersects(two_sided, rest)) return two_sided;
  for (int axis = 0; axis < 3; ++axis) {
    const Number margin = (frame->max[axis] - frame->min[axis]) / 8;
    frame->min[axis] = frame->min[axis] - margin;
    frame->max[axis] = frame->max[axis] + margin;
  }
  Solid kept = two_sided;
  for (const Solid& gap : components(from_box(*frame, rest.space()) - rest)) {
    if (is_subset(gap, two_sided)) kept = kept - gap;
  }
  return kept;
}

class SoupRepair {
 public:
  explicit SoupRepair(PolygonSoup soup) : soup_(std::move(soup)) {
    require_indices(soup_.faces, soup_.points.size(), "face");
    labels_.emplace(soup_);
    split_objects();
    close_seams();
    if (std::ranges::any_of(drafts_, &MeshDraft::open_edges)) close_holes();
  }

  RepairedSolid finish(const Space& space) && {
    std::vector<Solid> solids(drafts_.size(), Solid::empty(3, space));
    for_each_index(drafts_.size(), 1, [&](std::size_t i) {
      solids[i] = drafts_[i].to_solid(soup_.fill, space, labels_->are_mixed());
    });
    labels_->apply_to(solids);
    for (std::size_t i = 1; i < drafts_.size(); ++i) {
      if (drafts_[i].is_two_sided && drafts_[i - 1].object == drafts_[i].object)
        solids[i] = without_cavities(solids[i], solids[i - 1]);
    }
    Repairs repairs;
    for (const MeshDraft& draft : drafts_) repairs += draft.repairs;
    const auto unite = [&](const std::vector<Solid>& parts) {
      return parts.size() == 1 ? parts.front() : union_or_empty(parts, 3, space);
    };
    std::vector<Solid> all;
    std::vector<Solid> group;
    for (std::size_t i = 0; i < drafts_.size(); ++i) {
      const SoupObject& object = soup_.objects[drafts_[i].object];
      if (!object.is_negative) group.push_back(solids[i]);
      if (object.is_negative) group = {unite(group) - solids[i]};
      if (i + 1 == drafts_.size() || soup_.objects[drafts_[i + 1].object].group != object.group)
        all.push_back(unite(std::exchange(group, {})));
    }
    return {unite(all), repairs};
  }

 private:
  void split_objects() {
    if (soup_.objects.empty()) soup_.objects.push_back({0, soup_.faces.size()});
    const std::size_t count = soup_.objects.size();
    std::vector<MeshDraft> pairs(2 * count);  // Each object, and its two-sided parts.
    for_each_index(count, 1, [&](std::size_t i) {
      MeshDraft& draft = pairs[2 * i];
      if (count == 1) {
        draft = {FilteredPoints(std::move(soup_.points)), std::move(soup_.faces)};
      } else {
        DraftBuilder builder;
        builder.add(soup_.faces, soup_.objects[i].first_face, soup_.objects[i].end_face,
                    [&](Index point) { return soup_.points[point]; });
        draft = std::move(builder).finish(i);
      }
      DraftBuilder builder;
      builder.add(take_two_sided(draft.faces, draft.points), draft.points);
      MeshDraft& two_sided = pairs[2 * i + 1] = std::move(builder).finish(i);
      two_sided.is_two_sided = true;
      two_sided.repairs.two_sided_faces = two_sided.faces.size();
    });
    std::erase_if(pairs, [](const MeshDraft& draft) { return draft.faces.empty(); });
    drafts_ = std::move(pairs);
  }

  /// Programs split a surface into objects by colour, which only close together. That is tried on
  /// a copy from before the seams were welded.
  void close_seams() {
    const bool may_join = soup_.objects.size() > 1 && !has_negative_object(soup_);
    std::vector<JaggedArray<Index>> as_given(drafts_.size());
    for_each_index(drafts_.size(), 1, [&](std::size_t i) {
      if (may_join) as_given[i] = drafts_[i].faces;
      drafts_[i].close_seams();
    });
    const auto is_piece = [](const MeshDraft& d) { return d.open_edges > 0 && !d.is_two_sided; };
    if (!may_join || std::ranges::count_if(drafts_, is_piece) < 2) return;
    DraftBuilder builder;
    std::size_t open_edges = 0;
    for (std::size_t i = 0; i < drafts_.size(); ++i) {
      if (!is_piece(drafts_[i])) continue;
      builder.add(as_given[i], drafts_[i].points);
      open_edges += drafts_[i].open_edges;
    }
    MeshDraft joined = std::move(builder).finish(0);
    joined.close_seams();
    if (joined.open_edges >= open_edges) return;
    std::erase_if(drafts_, is_piece);
    drafts_.push_back(std::move(joined));
  }

  /// Calls `stage` for each mesh that was left open. Two-sided faces beside others may be walls
  /// that have lost their thickness, so where they cannot be closed they are only dropped.
  template <class Stage>
  void for_each_open(const Stage& stage) {
    const bool is_all_two_sided = std::ranges::all_of(drafts_, &MeshDraft::is_two_sided);
    for_each_index(drafts_.size(), 1, [&](std::size_t i) {
      MeshDraft& draft = drafts_[i];
      try {
        if (draft.open_edges > 0) stage(draft);
      } catch (const InputError&) {
        if (!draft.is_two_sided || is_all_two_sided) throw;
        draft.faces.clear();
        ++draft.repairs.scraps;
      }
    });
  }

  void close_holes() {
    if (soup_.holes == Holes::None) {
      return for_each_open([](const MeshDraft& draft) {
        throw InputError(
            fmt::format("the mesh is not closed: {}, and --holes none fills none", draft.openings));
      });
    }
    for_each_open([](MeshDraft& draft) { draft.drop_stray_scraps(); });
    require_more_than_scraps();
    DoubleBox box;
    for (const MeshDraft& draft : drafts_) {
      if (!draft.faces.items.empty()) box.add(box_of(draft.points, draft.faces.items));
    }
    const double size = diagonal_of(box);
    for_each_open([&](MeshDraft& draft) {
      draft.fill_holes(small_hole * size, soup_.holes == Holes::All, soup_.fills_planar_holes,
                       size);
    });
  }

  void require_more_than_scraps() const {
    const MeshDraft* first = nullptr;
    double kept = 0;
    double dropped = 0;
    for (const MeshDraft& draft : drafts_) {
      kept += total_area(draft.faces, draft.points);
      if (draft.is_two_sided || draft.loose_area == 0) continue;
      dropped += draft.loose_area;
      if (first == nullptr) first = &draft;
    }
    if (first == nullptr) return;
    if (kept == 0) {
      throw InputError(fmt::format("the mesh is not closed, but a sheet that encloses nothing: {}",
                                   first->openings));
    }
    if (soup_.holes == Holes::All || dropped <= max_scrap_share * (kept + dropped)) return;
    throw InputError(fmt::format(
        "the mesh is not closed: {}. Open sheets are {:.0f}% of its area, and are only dropped "
        "with --holes all",
        first->openings, 100 * dropped / (kept + dropped)));
  }

  PolygonSoup soup_;
  std::optional<SoupLabels> labels_;
  std::vector<MeshDraft> drafts_;  // In the order of their objects, if any is negative.
};

}  // namespace

RepairedSolid repair_soup(PolygonSoup soup, const Space& space) {
  return SoupRepair(std::move(soup)).finish(space);
}

Solid solid_from_soup(PolygonSoup soup, const Space& space,
                      const std::function<void(const std::string&)>& warn) {
  const bool has_faces = !soup.faces.empty();
  const bool is_cut = has_negative_object(soup);
  const auto [solid, repairs] = repair_soup(std::move(soup), space);
  if (!warn) return solid;
  report_repairs(repairs, warn);
  // A clear volume spares the evaluation.
  if (has_faces && (is_cut || repairs.volume == 0) && is_empty(solid))
    warn("the faces enclose no volume, so the solid is empty");
  return solid;
}

bool may_have_void_faces(const PolygonSoup& soup) {
  return has_negative_object(soup) ||
         (soup.fill == Surface::Fill::Positive && is_balanced(soup.faces, soup.points.size()));
}

}  // namespace polychain
