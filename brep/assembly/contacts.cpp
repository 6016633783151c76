// The assembly puts a vertex wherever the edges of faces meet at a vertex of one of them. That
// leaves these contacts: a vertex or an edge on the inside of a face, two edges that cross, and the
// line where three wedges meet with their sides lined up, so that their faces pass through each
// other. They are rare, and finding them takes a search, so that is left to those who need it.
//
//   find the pairs of triangles that meet without sharing what they meet in   (crossings/)
//   for each two faces: join what their triangles have in common into segments and points
//   for each face with such contacts:
//     split its edges and the segments at all points and crossings
//     triangulate it again, with the segments as edges in both directions
//
// Each point of a contact is found for every face through it, so the faces still fit together.
#include "brep/assembly/contacts.h"

#include <algorithm>
#include <cassert>
#include <map>
#include <set>
#include <utility>

#include "brep/assembly/faces.h"
#include "brep/crossings/edge_uses.h"
#include "brep/crossings/exposure.h"
#include "brep/crossings/faults.h"
#include "brep/crossings/pair_tree.h"
#include "brep/rounding/rounding.h"
#include "kernel/geometry/triangle_contact.h"
#include "kernel/support/job.h"

namespace polychain {
namespace {

struct PointOrder {
  bool operator()(const ExactPoint& a, const ExactPoint& b) const {
    return compare_points(a, b) < 0;
  }
};

/// The vertices of a boundary, followed by the new points of contact.
class ContactPoints final : public PointSet {
 public:
  explicit ContactPoints(const Boundary& boundary) : boundary_(boundary) {}

  [[nodiscard]] const IntervalPoint& approx(std::uint32_t i) const override {
    return i < first_added_ ? boundary_.approx(i) : added[i - first_added_].approx;
  }
  [[nodiscard]] const ExactPoint& point(std::uint32_t i) const override {
    return i < first_added_ ? boundary_.point(i) : added[i - first_added_].exact;
  }
  [[nodiscard]] int turn(std::uint32_t a, std::uint32_t b, std::uint32_t c, int axis) const {
    return View{axis}.turn(*this, a, b, c);
  }
  [[nodiscard]] int orientation(std::uint32_t a, std::uint32_t b, std::uint32_t c,
                                std::uint32_t d) const {
    const int sign = certain_orientation(approx(a), approx(b), approx(c), approx(d));
    return sign != 0 ? sign : polychain::orientation(point(a), point(b), point(c), point(d));
  }
  [[nodiscard]] bool precedes(std::uint32_t a, std::uint32_t b) const {
    if (const int order = certain_order(approx(a), approx(b), 0)) return order < 0;
    return a != b && compare_points(point(a), point(b)) < 0;
  }

  std::vector<Boundary::AddedVertex> added;

 private:
  const Boundary& boundary_;
  std::size_t first_added_ = boundary_.vertex_count();
};

std::uint32_t face_of_triangle(const Boundary& boundary, std::uint32_t triangle) {
  const std::vector<std::uint32_t>& starts = boundary.triangles().starts;
  return static_cast<std::uint32_t>(std::ranges::upper_bound(starts, triangle) - starts.begin() -
                                    1);
}

bool is_contact(const Boundary& boundary, const ContactPoints& points, const IndexPair& pair) {
  const std::vector<Triangle>& triangles = boundary.triangles().items;
  return face_of_triangle(boundary, pair[0]) != face_of_triangle(boundary, pair[1]) &&
         triangles_cross(points, triangles[pair[0]], triangles[pair[1]]);
}

Integer height_above(const ExactPlane& plane, const ExactPoint& p) {
  return plane[0] * p[0] + plane[1] * p[1] + plane[2] * p[2] + plane[3] * p[3];
}

/// The point of the segment a b in a plane that has its ends on opposite sides.
ExactPoint piercing_point(const ExactPlane& plane, const ExactPoint& a, const ExactPoint& b) {
  const Integer weight_of_a = abs(height_above(plane, b));
  const Integer weight_of_b = abs(height_above(plane, a));
  ExactPoint point;
  for (int i = 0; i < 4; ++i) point[i] = weight_of_a * a[i] + weight_of_b * b[i];
  make_primitive(point);
  return point;
}

/// The ends of a segment in the order of compare_points(). They may be equal.
using ContactSpan = std::array<ExactPoint, 2>;

class ContactSplitter {
 public:
  ContactSplitter(const Boundary& boundary, Precision precision)
      : boundary_(boundary),
        precision_(precision),
        points_(boundary),
        mesh_{rounded_vertices(boundary, precision), boundary.triangles().items} {}

  [[nodiscard]] const Mesh& mesh() const { return mesh_; }

  std::optional<Boundary> run(std::span<const std::uint32_t> exposed,
                              std::vector<std::uint32_t>* old_faces = nullptr) {
    find_shared_diagonals(exposed);
    for (const IndexPair& pair : doubtful_pairs(mesh_, exposed, precision_)) {
      checkpoint();
      if (is_contact(boundary_, points_, pair)) add_span(pair);
    }
    for (auto& [faces, spans] : spans_) join_spans(faces, spans);
    if (contacts_.empty()) return std::nullopt;

    FaceList list;
    for (std::uint32_t i = 0; i < boundary_.faces().size(); ++i) {
      if (contacts_.contains(i)) {
        split_face(boundary_.faces()[i], contacts_[i], list);
      } else {
        list.add_copy(boundary_, i);
      }
      if (old_faces != nullptr) old_faces->resize(list.faces.size(), i);
    }
    return boundary_.with_faces(std::move(list), std::move(points_.added));
  }

 private:
  /// A line of contact may happen to be an edge of the triangles on all sides, but not of the
  /// loops.
  void find_shared_diagonals(std::span<const std::uint32_t> triangles) {
    EdgeUses(mesh_, triangles).for_each_edge([&](std::span<const EdgeUses::Use> uses) {
      const auto face_at = [&](std::size_t i) {
        return face_of_triangle(boundary_, triangles[uses[i].place]);
      };
      for (std::size_t i = 1; uses.size() > 2 && i < uses.size(); ++i) {
        if (face_at(i) == face_at(i - 1)) contacts_[face_at(i)].push_back(uses[i].edge);
      }
    });
  }

  /// The part of a triangle in a plane; nothing if that is all of it.
  std::optional<ContactSpan> section(std::uint32_t triangle, const ExactPlane& plane) {
    std::vector<ExactPoint> ends;
    const Triangle& corners = mesh_.triangles[triangle];
    for (int from = 2, to = 0; to < 3; from = to++) {
      const ExactPoint& a = boundary_.point(corners[from]);
      const ExactPoint& b = boundary_.point(corners[to]);
      const int side = dot_sign(plane, b);
      if (side == 0) {
        numbers_.try_emplace(b, corners[to]);
        ends.push_back(b);
      }
      if (side * dot_sign(plane, a) < 0) ends.push_back(piercing_point(plane, a, b));
    }
    assert(!ends.empty());
    if (ends.size() == 3) return std::nullopt;
    std::ranges::sort(ends, PointOrder());
    return ContactSpan{ends.front(), ends.back()};
  }

  void add_span(const IndexPair& pair) {
    const IndexPair faces{face_of_triangle(boundary_, pair[0]),
                          face_of_triangle(boundary_, pair[1])};
    const auto first = section(pair[0], boundary_.plane_of(boundary_.faces()[faces[1]]));
    const auto second = section(pair[1], boundary_.plane_of(boundary_.faces()[faces[0]]));
    // Faces in one plane meet only along their edges, where the assembly has joined them.
    if (!first || !second) return;
    spans_[faces].push_back({std::max((*first)[0], (*second)[0], PointOrder()),
                             std::min((*first)[1], (*second)[1], PointOrder())});
  }

  /// Joins the spans of two faces, which lie on one line, so that diagonals leave no trace.
  void join_spans(const IndexPair& faces, std::vector<ContactSpan>& spans) {
    const auto add = [&](const Edge& contact) {
      for (const std::uint32_t face : faces) contacts_[face].push_back(contact);
    };
    const PointOrder precedes;
    std::ranges::sort(spans, precedes,
                      [](const ContactSpan& span) -> const ExactPoint& { return span[0]; });
    for (std::size_t begin = 0, end = 0; begin < spans.size(); begin = end) {
      const ExactPoint* last = &spans[begin][1];
      for (; end < spans.size() && !precedes(*last, spans[end][0]); ++end) {
        if (precedes(*last, spans[end][1])) last = &spans[end][1];
        for (const ExactPoint& point : spans[end]) {
          const auto known = numbers_.find(point);
          if (known == numbers_.end() || known->second >= boundary_.vertex_count()) continue;
          add({known->second, known->second});
        }
      }
      add({number_of(spans[begin][0]), number_of(*last)});
    }
  }

  std::uint32_t number_of(const ExactPoint& point) {
    const auto [place, is_new] = numbers_.try_emplace(point, mesh_.vertices.size());
    if (is_new) {
      points_.added.push_back({to_interval(point), point});
      const auto rounded = [&](int axis) {
        return precision_ == Precision::Single ? nearest<float>(point[axis], point[3])
                                               : nearest<double>(point[axis], point[3]);
      };
      mesh_.vertices.push_back({rounded(0), rounded(1), rounded(2)});
    }
    return place->second;
  }

  /// For each of some segments and points in a plane, where it starts, meets others, and ends.
  std::vector<std::vector<std::uint32_t>> stops_along(std::span<const Edge> edges, int axis) {
    std::vector<std::vector<std::uint32_t>> stops;
    for (const auto& [from, to] : edges) stops.push_back({from, to});
    // Notes the ends of edge j that lie inside edge i, and returns whether j crosses its line.
    const auto relate = [&](std::uint32_t i, std::uint32_t j) {
      const auto [a, b] = edges[i];
      int product = 1;
      for (const std::uint32_t v : {edges[j].from, edges[j].to}) {
        const bool is_end = a == b || v == a || v == b;
        const int side = is_end ? 0 : points_.turn(a, b, v, axis);
        product *= side;
        if (!is_end && side == 0 && points_.precedes(a, v) == points_.precedes(v, b)) {
          stops[i].push_back(v);
        }
      }
      return product < 0;
    };
    for (const auto& [i, j] : close_edge_pairs(mesh_.vertices, edges, 0, axis)) {
      const std::array straddles{relate(i, j), relate(j, i)};
      if (!straddles[0] || !straddles[1]) continue;
      const std::uint32_t v = number_of(piercing_point(
          plane_along(points_.point(edges[i].from), points_.point(edges[i].to), axis),
          points_.point(edges[j].from), points_.point(edges[j].to)));
      stops[i].push_back(v);
      stops[j].push_back(v);
    }
    for (std::vector<std::uint32_t>& own : stops) {
      const bool ascends = points_.precedes(own[0], own[1]);
      std::ranges::sort(own, [&](std::uint32_t a, std::uint32_t b) {
        return ascends ? points_.precedes(a, b) : points_.precedes(b, a);
      });
      own.erase(std::unique(own.begin(), own.end()), own.end());
    }
    return stops;
  }

  void split_face(const Face& face, std::vector<Edge> lines, FaceList& list) {
    checkpoint();
    std::ranges::sort(lines);
    lines.erase(std::unique(lines.begin(), lines.end()), lines.end());
    const std::size_t contact_count = lines.size();
    for (std::uint32_t i = 0; i < face.loop_count; ++i) {
      const auto loop = boundary_.loops()[face.first_loop + i];
      for (std::size_t j = 0; j < loop.size(); ++j)
        lines.push_back({loop[j], loop[(j + 1) % loop.size()]});
    }
    const View view = View::facing(boundary_.normal_of(face));
    const auto stops = stops_along(lines, view.axis);
    // The outline comes first, since a contact along it adds nothing, and lone points come last.
    std::set<Edge> edges;
    for (std::size_t i = lines.size(); i-- > 0;) {
      for (std::size_t j = 1; j < stops[i].size(); ++j) {
        const Edge edge{stops[i][j - 1], stops[i][j]};
        if (i >= contact_count) {
          edges.insert(edge);
        } else if (!edges.contains(edge) && !edges.contains({edge.to, edge.from})) {
          edges.insert(edge);
          edges.insert(Edge{edge.to, edge.from});
        }
      }
    }
    for (const std::vector<std::uint32_t>& own : stops) {
      const auto leaving = edges.lower_bound({own[0], 0});
      if (leaving == edges.end() || leaving->from != own[0]) edges.insert(Edge{own[0], own[0]});
    }
    std::vector<Edge> walks(edges.begin(), edges.end());
    chain_up(walks);
    list.add(face.plane, points_, walks, view);
  }

  const Boundary& boundary_;
  Precision precision_;
  ContactPoints points_;
  Mesh mesh_;  // The rounded points, for the searches.
  std::map<ExactPoint, std::uint32_t, PointOrder> numbers_;  // Of the points that contacts reach.
  std::map<IndexPair, std::vector<ContactSpan>> spans_;      // For each two faces.
  std::map<std::uint32_t, std::vector<Edge>> contacts_;  // For each face. An edge may be a point.
};

}  // namespace

bool includes_contact(const Boundary& boundary, std::span<const IndexPair> pairs) {
  const ContactPoints points(boundary);
  return std::ranges::any_of(pairs, [&](const IndexPair& pair) {
    checkpoint();
    return is_contact(boundary, points, pair);
  });
}

std::optional<Boundary> split_at_contacts(const Boundary& boundary,
                                          std::vector<std::uint32_t>* old_faces) {
  if (boundary.dimension() != 3) return std::nullopt;
  // Rounding to doubles needs the exact vertices, so floats are better where they are sharp enough.
  DoubleBox box;
  for (std::uint32_t v = 0; v < boundary.vertex_count(); ++v) box.add(boundary.approx(v).centre);
  const bool is_central = 16 * max_norm(box.high - box.low) > std::max(reach_of(box), 1e-20);
  const Precision precision = is_central ? Precision::Single : Precision::Double;
  ContactSplitter splitter(boundary, precision);
  return splitter.run(find_exposure(splitter.mesh(), precision).triangles, old_faces);
}

std::optional<Boundary> split_at_contacts(const Boundary& boundary, Precision precision,
                                          std::span<const std::uint32_t> exposed) {
  return ContactSplitter(boundary, precision).run(exposed);
}

}  // namespace polychain
