#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <unordered_map>
#include <vector>

#include "brep/crossings/stored_points.h"

namespace polychain {

/// Closed walks of directed edges, seen along an axis, which are snapped together until they meet
/// only at their ends. They are a signed sum, so opposite edges cancel.
class SnappedOutline {
 public:
  /// Rounds a point, appends it to the vertices, and returns its number.
  using AddVertex = std::function<std::uint32_t(const Vec3&)>;
  /// An edge was made to go by way of a vertex. If both its ends are one vertex, that was replaced.
  struct Step {
    Edge edge;
    std::uint32_t vertex;
  };

  /// Each edge counts once, or else as often as its weight says.
  SnappedOutline(const std::vector<Vec3>& vertices, AddVertex add_vertex, Precision precision,
                 int axis, std::span<const Edge> edges, std::span<const std::int64_t> weights = {});

  /// Also joins the vertices and edges that are within `radius` of each other.
  /// Returns false if edges still cross after a bounded number of rounds.
  [[nodiscard]] bool snap(double radius);

  [[nodiscard]] std::span<const Step> steps() const { return steps_; }
  /// Bounds how far any point of an edge has moved.
  [[nodiscard]] double drift() const { return vertex_drift_ + edge_drift_; }
  [[nodiscard]] const PointSet& points() const { return binary_; }

  /// The edges as they are now.
  [[nodiscard]] std::vector<Edge> edges() const;
  /// The edges that have on their left the region where the winding number is at least `level`, or
  /// at most if that is negative.
  /// \pre snap() has succeeded, and the level is not 0.
  [[nodiscard]] std::vector<Edge> border(int level) const;
  /// For each winding number but 0, the edges that have the region of just that number on their
  /// left. \pre snap() has succeeded.
  [[nodiscard]] std::map<std::int64_t, std::vector<Edge>> regions() const;

 private:
  struct Segment {
    std::int64_t count =
        0;  // Uses from its lower vertex number to its higher, less the opposite ones.
    double drift = 0;
  };
  struct Request {
    Edge edge;
    double place;  // Along the edge, or the distance for a merge.
    std::uint32_t vertex;

    friend auto operator<=>(const Request&, const Request&) = default;
  };

  /// An edge from left to right, with the winding numbers on its sides.
  struct Rising {
    Edge edge;
    std::int64_t below;
    std::int64_t above;
  };

  void add(const Edge& edge, Segment segment);
  [[nodiscard]] std::vector<Rising> sweep() const;
  [[nodiscard]] bool precedes(std::uint32_t a, std::uint32_t b) const;
  void examine(std::uint32_t v, const Edge& edge, double radius);
  [[nodiscard]] bool cross(const Edge& e, const Edge& f) const;
  void request_crossing(const Edge& e, const Edge& f, double radius);
  bool apply_merges(double radius);
  bool apply_splits();

  const std::vector<Vec3>& vertices_;
  AddVertex add_vertex_;
  int axis_;
  StoredPoints binary_;
  StoredPoints decimal_;
  std::map<Edge, Segment> segments_;                 // From the lower vertex number to the higher.
  std::unordered_map<std::uint32_t, double> moved_;  // How far others have come to a vertex.
  std::vector<Request> merges_;
  std::vector<Request> splits_;
  std::vector<Step> steps_;
  double vertex_drift_ = 0;
  double edge_drift_ = 0;
};

}  // namespace polychain
