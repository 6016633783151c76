// The nine queries on random, highly degenerate solids, against scans of the whole boundary.
#include <cmath>
#include <map>
#include <numbers>
#include <set>

#include <gtest/gtest.h>

#include "brep/assembly/contacts.h"
#include "ops/expression/access.h"
#include "ops/walls/points.h"
#include "tests/models/random_model.h"
#include "tests/models/trials.h"
#include "tests/topology/helpers.h"

namespace polychain::testing {
namespace {

using V = Topology::Vertex;
using E = Topology::Edge;
using F = Topology::Face;

/// Counts the classes of an equivalence.
template <class T>
class Classes {
 public:
  void join(const T& a, const T& b) {
    const T root = find(a);
    parents_[find(b)] = root;
  }
  [[nodiscard]] std::int64_t count() const {
    return std::ranges::count_if(parents_, [](const auto& p) { return p.first == p.second; });
  }

 private:
  T find(const T& item) {
    T& parent = parents_.try_emplace(item, item).first->second;
    return parent == item ? item : parent = find(parent);
  }

  std::map<T, T> parents_;
};

/// What the random solids had, so that the test is known to have met it.
struct Seen {
  int holes = 0;
  int pinched_rings = 0;
  int contact_edges = 0;
};

class BruteForce {
 public:
  BruteForce(const Boundary& boundary, const Topology& topology, Seen& seen)
      : boundary_(boundary), topology_(topology), seen_(seen) {}

  void check(bool doubles_suffice) {
    ASSERT_EQ(topology_.vertex_count(), boundary_.vertex_count());
    ASSERT_EQ(topology_.face_count(), boundary_.faces().size());
    for (std::uint32_t e = 0; e < topology_.edge_count(); ++e) {
      const Numbers ends = numbers(topology_.vertices(E{e}));
      ASSERT_TRUE(edges_.emplace(std::minmax(ends[0], ends[1]), e).second);
    }
    for (std::uint32_t f = 0; f < topology_.face_count(); ++f) read_rings(f);
    for (std::uint32_t f = 0; f < topology_.face_count(); ++f) check_face(f);
    for (std::uint32_t e = 0; e < topology_.edge_count(); ++e) check_edge(e, doubles_suffice);
    for (std::uint32_t v = 0; v < topology_.vertex_count(); ++v) check_vertex(v);
    check_euler_poincare();
  }

 private:
  struct Side {
    std::uint32_t face, before, from, to, after;
  };
  using Pair = std::pair<std::uint32_t, std::uint32_t>;

  [[nodiscard]] std::uint32_t edge(std::uint32_t a, std::uint32_t b) const {
    return edges_.at(std::minmax(a, b));
  }
  [[nodiscard]] std::vector<Side> scan(const std::function<bool(const Side&)>& wanted) const {
    std::vector<Side> found;
    std::ranges::copy_if(sides_, std::back_inserter(found), wanted);
    return found;
  }
  [[nodiscard]] Side side(std::uint32_t face, std::uint32_t from, std::uint32_t to) const {
    return scan([&](const Side& s) { return s.face == face && s.from == from && s.to == to; })
        .at(0);
  }
  [[nodiscard]] std::vector<Side> sides_of(std::uint32_t a, std::uint32_t b) const {
    return scan([&](const Side& s) { return std::minmax(s.from, s.to) == std::minmax(a, b); });
  }

  /// The rings must have the sides of the boundary's loops, and be apart from each other.
  void read_rings(std::uint32_t f) {
    const Face& face = boundary_.faces()[f];
    std::set<Pair> expected;
    for (std::uint32_t i = 0; i < face.loop_count; ++i) {
      const auto loop = boundary_.loops()[face.first_loop + i];
      for (std::size_t j = 0; j < loop.size(); ++j)
        expected.emplace(loop[j], loop[(j + 1) % loop.size()]);
    }
    const auto rings = topology_.rings(F{f});
    EXPECT_EQ(rings.at(0).at(0), V{boundary_.loops()[face.first_loop][0]});
    std::map<std::uint32_t, const void*> ring_at;
    for (const auto& ids : rings) {
      const Numbers ring = numbers(ids);
      for (std::size_t n = ring.size(), j = n; j < 2 * n; ++j) {
        sides_.push_back({f, ring[(j - 1) % n], ring[j % n], ring[(j + 1) % n], ring[(j + 2) % n]});
        EXPECT_EQ(expected.erase({sides_.back().from, sides_.back().to}), 1);
        EXPECT_EQ(ring_at.emplace(ring[j % n], &ids).first->second, &ids);
      }
    }
    EXPECT_TRUE(expected.empty());
    holes_ += std::ssize(rings) - 1;
    seen_.holes += rings.size() > 1 ? 1 : 0;
    seen_.pinched_rings += rings.size() < face.loop_count ? 1 : 0;
    const Topology::Plane plane = topology_.plane(F{f});
    const Point p = topology_.point(rings[0][0]);
    const Point& n = plane.normal;
    EXPECT_EQ(n[0] * p[0] + n[1] * p[1] + n[2] * p[2], plane.offset);
    EXPECT_GT(
        dot({n[0].to_double(), n[1].to_double(), n[2].to_double()}, boundary_.normal_of(face)), 0);
  }

  void check_face(std::uint32_t f) const {
    Numbers vertices;
    Numbers edges;
    Numbers faces;
    for (const Side& s : scan([&](const Side& s) { return s.face == f; })) {
      vertices.push_back(s.from);
      edges.push_back(edge(s.from, s.to));
      // check_edge() holds these against the scan.
      for (const std::uint32_t other : numbers(topology_.faces(E{edges.back()}))) {
        if (other != f) faces.push_back(other);
      }
    }
    EXPECT_EQ(numbers(topology_.vertices(F{f})), vertices);
    EXPECT_EQ(numbers(topology_.edges(F{f})), edges);
    EXPECT_EQ(numbers(topology_.faces(F{f})), faces);
  }

  void check_edge(std::uint32_t e, bool doubles_suffice) {
    const Numbers ends = numbers(topology_.vertices(E{e}));
    const std::uint32_t a = ends[0];
    const std::uint32_t b = ends[1];
    const Numbers faces = numbers(topology_.faces(E{e}));
    Numbers expected;
    for (const Side& s : sides_of(a, b)) expected.push_back(s.face);
    ASSERT_EQ(sorted(faces), sorted(expected));
    Numbers wings;
    for (std::size_t i = 0; i < faces.size(); i += 2) {
      const Side left = side(faces[i], a, b);
      if (boundary_.dimension() == 2) {
        wings = {edge(left.before, a), edge(b, left.after)};
        break;
      }
      const Side right = side(faces[i + 1], b, a);
      wings.insert(wings.end(), {edge(left.before, a), edge(a, right.after), edge(right.before, b),
                                 edge(b, left.after)});
      shells_.join(left.face, right.face);
      fans_.join({left.face, a, b}, {right.face, a, right.after});
      fans_.join({right.face, b, a}, {left.face, b, left.after});
      EXPECT_EQ(topology_.shell(F{left.face}), topology_.shell(F{right.face}));
    }
    EXPECT_EQ(numbers(topology_.edges(E{e})), wings);
    if (faces.size() <= 2) return;
    ++seen_.contact_edges;
    if (doubles_suffice) check_radial_order(a, b, faces);
  }

  void check_radial_order(std::uint32_t a, std::uint32_t b, const Numbers& faces) const {
    const Vec3 step = boundary_.approx(b).centre - boundary_.approx(a).centre;
    const auto inward = [&](std::size_t i) {
      const Vec3 normal = boundary_.normal_of(boundary_.faces()[faces[i]]);
      return i % 2 == 0 ? cross(normal, step) : cross(step, normal);
    };
    std::map<double, std::size_t> by_angle{{0, 0}};
    for (std::size_t i = 1; i < faces.size(); ++i) {
      const double sine = dot(cross(inward(i), inward(0)), step) / std::sqrt(dot(step, step));
      const double angle = std::atan2(sine, dot(inward(0), inward(i)));
      by_angle[angle < 0 ? angle + 2 * std::numbers::pi : angle] = i;
    }
    // Left faces come in order, and each right face closes the latest wedge that is still open.
    std::vector<std::size_t> open;
    std::size_t next_left = 0;
    for (const auto& [angle, i] : by_angle) {
      if (i % 2 == 0) {
        EXPECT_EQ(i, std::exchange(next_left, next_left + 2));
        open.push_back(i);
      } else {
        ASSERT_FALSE(open.empty());
        EXPECT_EQ(i, open.back() + 1);
        open.pop_back();
      }
    }
  }

  void check_vertex(std::uint32_t v) const {
    const auto corners = scan([&](const Side& s) { return s.from == v; });
    std::set<std::uint32_t> others;
    Numbers expected_faces;
    for (const Side& s : corners) {
      others.insert({s.before, s.to});
      expected_faces.push_back(s.face);
    }
    const Numbers vertices = numbers(topology_.vertices(V{v}));
    const Numbers faces = numbers(topology_.faces(V{v}));
    ASSERT_EQ(sorted(vertices), Numbers(others.begin(), others.end()));
    ASSERT_EQ(sorted(faces), sorted(expected_faces));
    Numbers edges;
    edges.reserve(vertices.size());
    for (const std::uint32_t other : vertices) edges.push_back(edge(v, other));
    EXPECT_EQ(numbers(topology_.edges(V{v})), edges);
    EXPECT_EQ(topology_.point(V{v}), coordinates_of(boundary_.point(v)));
    if (faces.size() != vertices.size() || boundary_.dimension() == 2) return;
    // Each face leads on to the next edge, or back to the first of its fan.
    for (std::size_t first = 0, i = 0; i < faces.size(); ++i) {
      const std::uint32_t reached = side(faces[i], v, vertices[i]).before;
      if (reached == vertices[first]) {
        first = i + 1;
      } else {
        EXPECT_EQ(reached, vertices.at(i + 1));
      }
    }
  }

  void check_euler_poincare() const {
    const auto faces = static_cast<std::int64_t>(topology_.face_count());
    const auto shells = static_cast<std::int64_t>(topology_.shell_count());
    const auto genus = static_cast<std::int64_t>(topology_.genus());
    if (boundary_.dimension() == 2) {
      EXPECT_EQ(shells, faces);
      EXPECT_EQ(genus, holes_);
      return;
    }
    EXPECT_EQ(shells, shells_.count());
    EXPECT_EQ(fans_.count() - std::ssize(sides_) / 2 + faces - holes_, 2 * (shells - genus));
  }

  const Boundary& boundary_;
  const Topology& topology_;
  Seen& seen_;
  std::map<Pair, std::uint32_t> edges_;
  std::vector<Side> sides_;
  std::int64_t holes_ = 0;
  Classes<std::uint32_t> shells_;
  Classes<std::array<std::uint32_t, 3>> fans_;  // Of the sides, as face, start and end.
};

class RandomTopology : public ::testing::TestWithParam<ModelKind> {};

TEST_P(RandomTopology, AnswersAsAScanDoesInBothLayouts) {
  Seen seen;
  // With fewer, the rare kinds of face would not turn up.
  for (unsigned seed = 0; seed < std::max(40U, trials(40U)) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    RandomModels models(seed, GetParam());
    Solid solid = models.expression(1 + static_cast<int>(seed % 5)).solid;
    // Subtracting it from a box that it pierces makes holes.
    const int d = solid.dimension();
    Point top(d, 6);
    if (d == 3) top.back() = 1;
    if (seed % 2 == 0) solid = from_box(Box{Point(d, -6), top}, solid.space()) - solid;
    const Topology symmetric(solid);
    const auto whole = boundary_of(solid);
    const std::optional<Boundary> split = split_at_contacts(*whole);
    BruteForce(split ? *split : *whole, symmetric, seen).check(!GetParam().nudges);
    EXPECT_EQ(all_answers(Topology(solid, Layout::Delta)), all_answers(symmetric));
  }
  EXPECT_GT(seen.holes, 0);
  EXPECT_GT(seen.pinched_rings, 0);
  EXPECT_EQ(seen.contact_edges > 0, GetParam().dimension == 3);
}

INSTANTIATE_TEST_SUITE_P(Kinds, RandomTopology, ::testing::ValuesIn(model_kinds), kind_name);

}  // namespace
}  // namespace polychain::testing
