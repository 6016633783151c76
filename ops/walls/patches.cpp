// Overlays the faces of all bodies, one plane at a time, with exact 2D Booleans. The intersection
// of a face from below and a face from above is a patch that their two bodies share. What is left
// of a face borders on the outside.
//
// The bodies are disjoint, so faces on the same side of a plane never overlap. A face is therefore
// wholly covered exactly if the areas of its shared patches add up to its own, which saves the
// subtraction.

#include "ops/walls/patches.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "kernel/parallel/parallel.h"
#include "kernel/support/lazy.h"
#include "ops/expression/access.h"
#include "ops/walls/points.h"

namespace polychain {
namespace {

/// Maps a plane to 2D by dropping a coordinate, such that it is seen from above.
class Chart {
 public:
  explicit Chart(const ExactPlane& plane) : plane_(plane) {
    for (int axis = 1; axis < 3; ++axis) {
      if (abs(plane[axis]) > abs(plane[axis_])) axis_ = axis;
    }
    u_ = (axis_ + 1) % 3;
    v_ = (axis_ + 2) % 3;
    if (sgn(plane[axis_]) < 0) std::swap(u_, v_);
    const Integer scale = abs(plane[axis_]);
    const Vec3 slope{approximate(plane[u_], scale), approximate(plane[v_], scale), 1};
    stretch_ = std::sqrt(dot(slope, slope));
  }

  [[nodiscard]] const ExactPlane& plane() const { return plane_; }
  [[nodiscard]] int dropped_axis() const { return axis_; }

  [[nodiscard]] Solid flatten(const JaggedArray<ExactPoint>& loops, const Space& space) const {
    std::vector<ExactPoint> points;
    points.reserve(loops.items.size());
    for (const ExactPoint& p : loops.items) points.push_back({p[u_], p[v_], 0, p[3]});
    JaggedArray<std::uint32_t> segments;
    for_each_segment(loops, [&](auto from, auto to) { segments.push_back({from, to}); });
    return solid_from(
        std::make_shared<Surface>(2, Surface::Fill::Simple, std::move(points), std::move(segments)),
        space);
  }

  [[nodiscard]] ExactPoint lift(const ExactPoint& flat) const {
    ExactPoint point;
    point[u_] = flat[0] * plane_[axis_];
    point[v_] = flat[1] * plane_[axis_];
    point[3] = flat[3] * plane_[axis_];
    point[axis_] = -(plane_[u_] * flat[0] + plane_[v_] * flat[1] + plane_[3] * flat[3]);
    if (sgn(point[3]) < 0) negate(point);
    return primitive(std::move(point));
  }

  /// The area within some loops, in the chart.
  [[nodiscard]] Rational chart_area(const JaggedArray<ExactPoint>& loops) const {
    Rational sum;
    for_each_segment(loops, [&](auto from, auto to) {
      const ExactPoint& a = loops.items[from];
      const ExactPoint& b = loops.items[to];
      sum += ratio(a[u_] * b[v_] - a[v_] * b[u_], a[3] * b[3]);
    });
    return sum / 2;
  }

  [[nodiscard]] double area(const Rational& chart_area) const {
    return nearest<double>(chart_area.get_num(), chart_area.get_den()) * stretch_;
  }

 private:
  static void for_each_segment(const JaggedArray<ExactPoint>& loops, const auto& visit) {
    for (std::size_t i = 0; i < loops.size(); ++i) {
      const std::uint32_t end = loops.starts[i + 1];
      for (std::uint32_t from = end - 1, to = loops.starts[i]; to < end; from = to++)
        visit(from, to);
    }
  }

  const ExactPlane& plane_;
  int axis_ = 0;
  int u_;
  int v_;
  double stretch_;
};

/// The loops of a face, each from its least point on, so that equal faces are easy to tell.
JaggedArray<ExactPoint> loops_of(const Boundary& boundary, const Face& face, const auto& point_of) {
  JaggedArray<ExactPoint> loops;
  for (std::uint32_t i = 0; i < face.loop_count; ++i) {
    for (const std::uint32_t vertex : boundary.loops()[face.first_loop + i])
      loops.items.push_back(point_of(vertex));
    loops.close();
    std::ranges::rotate(loops[i], std::ranges::min_element(loops[i]));
  }
  return loops;
}

struct BodyFace {
  std::uint32_t body;
  const Face* face;
  bool is_above;  ///< Whether the body is above the plane, in the orientation chosen for that.
};

/// The faces in one plane, and the patches that they make.
class Overlay {
 public:
  Overlay(const ExactPlane& plane, std::span<const BodyFace> faces,
          std::span<const ExactBody> bodies, const Space& space)
      : chart_(plane), space_(space), faces_(faces.size()) {
    for_each_index(faces.size(), 64, [&](std::size_t i) {
      const ExactBody& body = bodies[faces[i].body];
      OverlayFace& overlay_face = faces_[i];
      overlay_face.volume = faces[i].body + 1;
      overlay_face.is_above = faces[i].is_above;
      overlay_face.loops = loops_of(*body.boundary, *faces[i].face,
                                    [&](std::uint32_t vertex) { return body.points[vertex]; });
      for (std::size_t j = 0; overlay_face.is_above && j < overlay_face.loops.size(); ++j)
        std::ranges::reverse(overlay_face.loops[j].subspan(1));
      overlay_face.box = ExactBox(overlay_face.loops[0]);
    });
  }

  std::vector<Patch> run() && {
    std::vector<Contact> contacts = possible_contacts();
    for_each_index(contacts.size(), 8, [&](std::size_t i) { find_shared(contacts[i]); });
    std::vector<Patch> patches;
    for (Contact& contact : contacts) {
      if (contact.patches.empty()) continue;
      contact.below->cover_with(*contact.above, contact.chart_area);
      contact.above->cover_with(*contact.below, contact.chart_area);
      std::ranges::move(contact.patches, std::back_inserter(patches));
    }
    std::vector<std::vector<Patch>> exposed(faces_.size());
    for_each_index(faces_.size(), 8, [&](std::size_t i) { find_exposed(faces_[i], exposed[i]); });
    for (std::vector<Patch>& some : exposed) std::ranges::move(some, std::back_inserter(patches));
    return patches;
  }

 private:
  struct OverlayFace {
    std::uint32_t volume = 0;
    bool is_above = false;
    JaggedArray<ExactPoint> loops;  // As in a patch.
    ExactBox box;
    Lazy<Solid> flat;
    std::vector<const OverlayFace*> covers;
    Rational covered;  // In the chart.

    void cover_with(const OverlayFace& other, const Rational& chart_area) {
      covers.push_back(&other);
      covered += chart_area;
    }
  };

  struct Contact {
    OverlayFace* below;
    OverlayFace* above;
    std::vector<Patch> patches{};
    Rational chart_area{};
  };

  std::vector<Contact> possible_contacts() {
    std::array<std::vector<OverlayFace*>, 2> sides;
    std::array<std::vector<ExactBox>, 2> boxes;
    for (OverlayFace& overlay_face : faces_) {
      sides[overlay_face.is_above ? 1 : 0].push_back(&overlay_face);
      boxes[overlay_face.is_above ? 1 : 0].push_back(overlay_face.box);
    }
    const auto near = overlapping(boxes[0], boxes[1], chart_.dropped_axis());
    std::vector<Contact> contacts;
    for (std::size_t i = 0; i < near.size(); ++i) {
      for (const std::uint32_t j : near[i]) {
        if (sides[0][i]->volume != sides[1][j]->volume)
          contacts.push_back({sides[0][i], sides[1][j]});
      }
    }
    return contacts;
  }

  [[nodiscard]] const Solid& flat(const OverlayFace& overlay_face) const {
    return overlay_face.flat.get([&] { return chart_.flatten(overlay_face.loops, space_); });
  }

  /// Returns the area of the patch in the chart.
  Rational add(std::uint32_t below, std::uint32_t above, JaggedArray<ExactPoint> loops,
               std::vector<Patch>& patches) const {
    Rational chart_area = chart_.chart_area(loops);
    const Vec3 centre = ExactBox(loops[0]).centre();
    patches.push_back(
        {below, above, chart_.plane(), std::move(loops), chart_.area(chart_area), centre});
    return chart_area;
  }

  /// The same for each part of a 2D solid.
  Rational add(std::uint32_t below, std::uint32_t above, const Solid& region,
               std::vector<Patch>& patches) const {
    const auto boundary = boundary_of(region);
    const auto lift = [&](std::uint32_t vertex) { return chart_.lift(boundary->point(vertex)); };
    Rational chart_area;
    for (const Face& face : boundary->faces())
      chart_area += add(below, above, loops_of(*boundary, face, lift), patches);
    return chart_area;
  }

  void find_shared(Contact& contact) const {
    const OverlayFace& a = *contact.below;
    const OverlayFace& b = *contact.above;
    const bool are_equal = a.loops.starts == b.loops.starts && a.loops.items == b.loops.items;
    contact.chart_area = are_equal ? add(a.volume, b.volume, a.loops, contact.patches)
                                   : add(a.volume, b.volume, flat(a) & flat(b), contact.patches);
  }

  void find_exposed(const OverlayFace& overlay_face, std::vector<Patch>& patches) const {
    const std::uint32_t below = overlay_face.is_above ? 0 : overlay_face.volume;
    const std::uint32_t above = overlay_face.is_above ? overlay_face.volume : 0;
    if (overlay_face.covers.empty()) {
      add(below, above, overlay_face.loops, patches);
    } else if (overlay_face.covered != chart_.chart_area(overlay_face.loops)) {
      std::vector<Solid> covers;
      covers.reserve(overlay_face.covers.size());
      for (const OverlayFace* other : overlay_face.covers) covers.push_back(flat(*other));
      add(below, above, flat(overlay_face) - union_of(covers), patches);
    }
  }

  Chart chart_;
  const Space& space_;
  std::vector<OverlayFace> faces_;
};

}  // namespace

std::vector<Patch> patches_of(std::span<const ExactBody> bodies) {
  RowNumbering planes;
  std::vector<std::vector<BodyFace>> faces_in;
  for (std::uint32_t body = 0; body < bodies.size(); ++body) {
    checkpoint();
    for (const Face& face : bodies[body].boundary->faces()) {
      ExactPlane plane = primitive(bodies[body].boundary->plane_of(face));
      const bool is_above = plane < ExactPlane{};
      if (is_above) negate(plane);
      const std::uint32_t number = planes.number(plane);
      faces_in.resize(planes.size());
      faces_in[number].push_back({body, &face, is_above});
    }
  }
  const Space space;
  std::vector<std::vector<Patch>> in_plane(planes.size());
  for_each_index(planes.size(), 1, [&](std::uint32_t i) {
    in_plane[i] = Overlay(planes[i], faces_in[i], bodies, space).run();
  });
  std::vector<Patch> patches;
  for (std::vector<Patch>& some : in_plane) std::ranges::move(some, std::back_inserter(patches));
  return patches;
}

}  // namespace polychain
