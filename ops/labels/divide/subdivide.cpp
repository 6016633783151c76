// Each face was divided on its own, so its parts meet the neighbouring faces in T-junctions, and
// one point may have come up several times.
//
//   weld the new corners of the parts with each other and with the vertices
//   call all corners of the parts the stops
//   split each edge between two stops at the stops inside it
//   for each divided face: give each border to the labels on its sides
//   triangulate the faces whose edges have changed
//
// How an edge is split depends on its ends alone, so the faces on both sides still fit together.
#include "ops/labels/divide/subdivide.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "brep/assembly/faces.h"
#include "kernel/geometry/point_tree.h"
#include "kernel/parallel/concatenate.h"
#include "ops/labels/paint/frame.h"

namespace polychain::paint {
namespace {

/// Finds the points whose intervals may meet a point or a segment.
class PointSearch {
 public:
  explicit PointSearch(const FilteredPoints& points)
      : tree_(points, tabulate(points.size(), [](std::uint32_t i) { return i; })) {
    for (const auto& [centre, error] : points.approximations())
      margin_ = std::max(margin_, 4 * (error + rounding * max_norm(centre)));
  }

  [[nodiscard]] std::vector<std::uint32_t> at(const IntervalPoint& point) const {
    DoubleBox box;
    box.add(point.centre, margin_ + 2 * point.error);
    return tree_.all_in(box);
  }
  /// \pre The ends are among the points.
  [[nodiscard]] std::vector<std::uint32_t> along(const Vec3& from, const Vec3& to) const {
    return tree_.near(from, to, margin_);
  }

 private:
  PointTree tree_;
  double margin_ = 0;
};

struct LabelledFaces {
  FaceList list;
  std::vector<std::uint32_t> labels;
  EdgeChainer chainer;

  void add_copy(const Boundary& boundary, std::uint32_t face, std::uint32_t label) {
    list.add_copy(boundary, face);
    labels.push_back(label);
  }
};

class Subdivision final : public PointSet {
 public:
  Subdivision(const Boundary& boundary, std::vector<DividedFace> divided)
      : boundary_(boundary), divided_(std::move(divided)), first_added_(boundary.vertex_count()) {
    weld_corners();
    find_stops();
  }

  [[nodiscard]] const IntervalPoint& approx(std::uint32_t i) const override {
    return i < first_added_ ? boundary_.approx(i) : added_[i - first_added_].approx;
  }
  [[nodiscard]] const ExactPoint& point(std::uint32_t i) const override {
    return i < first_added_ ? boundary_.point(i) : added_[i - first_added_].exact;
  }

  Boundary finish(std::vector<std::uint32_t>& labels) && {
    auto blocks = map_blocks(labels.size(), 512, [&](std::uint32_t begin, std::uint32_t end) {
      LabelledFaces faces;
      for (std::uint32_t i = begin; i < end; ++i) add_face(i, labels[i], faces);
      return faces;
    });
    labels.clear();
    FaceList all;
    std::vector<JaggedArray<std::uint32_t>> loops;
    std::vector<JaggedArray<Triangle>> triangles;
    std::size_t earlier_loops = 0;
    for (LabelledFaces& block : blocks) {
      for (Face face : block.list.faces) {
        face.first_loop += earlier_loops;
        all.faces.push_back(face);
      }
      earlier_loops += block.list.loops.size();
      labels.insert(labels.end(), block.labels.begin(), block.labels.end());
      loops.push_back(std::move(block.list.loops));
      triangles.push_back(std::move(block.list.triangles));
    }
    all.loops = concatenate(std::move(loops));
    all.triangles = concatenate(std::move(triangles));
    return boundary_.with_faces(std::move(all), std::move(added_));
  }

 private:
  /// Gives each corner its vertex, and makes the borders refer to those.
  void weld_corners() {
    std::vector<Corner*> fresh;
    for (DividedFace& face : divided_) {
      for (Corner& corner : face.points) {
        if (corner.vertex == no_index) fresh.push_back(&corner);
      }
    }
    const PointSearch search(
        FilteredPoints(tabulate(fresh.size(), [&](std::size_t i) { return fresh[i]->approx; }),
                       [&](std::uint32_t i) { return fresh[i]->exact; }));
    for_each_index(first_added_, 2048, [&](std::uint32_t v) {
      for (const std::uint32_t i : search.at(approx(v))) {
        if (compare_points(fresh[i]->exact, point(v)) == 0) fresh[i]->vertex = v;
      }
    });
    for (Corner* corner : fresh) {
      if (corner->vertex != no_index) continue;
      checkpoint();
      corner->vertex = first_added_ + added_.size();
      for (const std::uint32_t i : search.at(corner->approx)) {
        if (fresh[i]->vertex == no_index && compare_points(corner->exact, fresh[i]->exact) == 0)
          fresh[i]->vertex = corner->vertex;
      }
      added_.push_back({corner->approx, std::move(corner->exact)});
    }
    for (DividedFace& face : divided_) {
      for (Border& border : face.borders)
        border.edge = {face.points[border.edge.from].vertex, face.points[border.edge.to].vertex};
    }
  }

  void find_stops() {
    is_stop_.resize(first_added_ + added_.size());
    for (const DividedFace& face : divided_) {
      for (const Corner& corner : face.points) is_stop_[corner.vertex] = true;
    }
    stops_ = indices_where(is_stop_.size(), [&](std::size_t v) { return is_stop_[v]; });
    stop_search_.emplace(
        FilteredPoints(tabulate(stops_.size(), [&](std::size_t i) { return approx(stops_[i]); }),
                       [&](std::uint32_t i) { return point(stops_[i]); }));
  }

  [[nodiscard]] bool precedes(std::uint32_t a, std::uint32_t b) const {
    if (const int order = certain_order(approx(a), approx(b), 0)) return order < 0;
    return a != b && compare_points(point(a), point(b)) < 0;
  }

  [[nodiscard]] bool is_inside(std::uint32_t v, const Edge& edge) const {
    if (v == edge.from || v == edge.to) return false;
    for (int axis = 0; axis < 3; ++axis) {
      if (certain_turn(approx(edge.from), approx(edge.to), approx(v), axis) != 0) return false;
    }
    if (precedes(edge.from, v) != precedes(v, edge.to)) return false;
    return std::ranges::all_of(std::array{0, 1, 2}, [&](int axis) {
      return turn(point(edge.from), point(edge.to), point(v), axis) == 0;
    });
  }

  /// Adds the pieces of an edge.
  void split(Edge edge, std::vector<Edge>& pieces) const {
    if (is_stop_[edge.from] && is_stop_[edge.to]) {
      auto inside = stop_search_->along(approx(edge.from).centre, approx(edge.to).centre);
      for (std::uint32_t& i : inside) i = stops_[i];
      std::erase_if(inside, [&](std::uint32_t v) { return !is_inside(v, edge); });
      std::ranges::sort(inside, [&](std::uint32_t a, std::uint32_t b) { return precedes(a, b); });
      if (inside.size() > 1 && precedes(edge.to, edge.from)) std::ranges::reverse(inside);
      for (const std::uint32_t v : inside) pieces.push_back({std::exchange(edge.from, v), v});
    }
    pieces.push_back(edge);
  }

  /// The split edges of the parts, each with the label on its left, in order of those.
  [[nodiscard]] std::vector<std::pair<std::uint32_t, Edge>> sides_of(
      const DividedFace& face) const {
    std::vector<std::pair<std::uint32_t, Edge>> sides;
    std::vector<Edge> pieces;
    for (const auto& [edge, left, right] : face.borders) {
      checkpoint();
      pieces.clear();
      split(edge, pieces);
      for (const auto& [from, to] : pieces) {
        if (left != no_index) sides.emplace_back(left, Edge{from, to});
        if (right != no_index) sides.emplace_back(right, Edge{to, from});
      }
    }
    std::ranges::stable_sort(sides, {}, [](const auto& side) { return side.first; });
    return sides;
  }

  [[nodiscard]] bool has_two_stops(const Face& face) const {
    const JaggedArray<std::uint32_t>& loops = boundary_.loops();
    return std::count_if(loops.items.begin() + loops.starts[face.first_loop],
                         loops.items.begin() + loops.starts[face.first_loop + face.loop_count],
                         [&](std::uint32_t v) { return is_stop_[v]; }) > 1;
  }

  void add_face(std::uint32_t i, std::uint32_t label, LabelledFaces& faces) const {
    const Face& face = boundary_.faces()[i];
    if (!has_two_stops(face)) return faces.add_copy(boundary_, i, label);
    const View view = View::facing(boundary_.normal_of(face));
    std::vector<Edge> edges;
    std::vector<Edge> walks;
    const auto add_part = [&](std::uint32_t own) {
      faces.chainer.chain(edges, walks);
      faces.list.add(face.plane, *this, walks, view);
      faces.labels.resize(faces.list.faces.size(), own);
      edges.clear();
      walks.clear();
    };
    const auto divided = std::ranges::lower_bound(divided_, i, {}, &DividedFace::face);
    if (divided == divided_.end() || divided->face != i) {
      const std::vector<Edge> whole = edges_of(boundary_, face);
      for (const Edge& edge : whole) split(edge, edges);
      return edges.size() > whole.size() ? add_part(label) : faces.add_copy(boundary_, i, label);
    }
    const auto sides = sides_of(*divided);
    for (std::size_t k = 0; k < sides.size(); ++k) {
      edges.push_back(sides[k].second);
      if (k + 1 == sides.size() || sides[k + 1].first != sides[k].first) add_part(sides[k].first);
    }
  }

  const Boundary& boundary_;
  std::vector<DividedFace> divided_;
  std::uint32_t first_added_;
  std::vector<Boundary::AddedVertex> added_;
  std::vector<bool> is_stop_;
  std::vector<std::uint32_t> stops_;
  std::optional<PointSearch> stop_search_;
};

}  // namespace

std::shared_ptr<const Boundary> subdivided(std::shared_ptr<const Boundary> boundary,
                                           std::vector<DividedFace> divided,
                                           std::vector<std::uint32_t>& face_labels) {
  if (divided.empty()) return boundary;
  return std::make_shared<const Boundary>(
      Subdivision(*boundary, std::move(divided)).finish(face_labels));
}

}  // namespace polychain::paint
