#include "brep/mending/editable_mesh.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "brep/mending/proximity.h"
#include "kernel/parallel/concatenate.h"

namespace polychain {

double EditableMesh::Drift::bound() const {
  return slack + std::max({length_of(offsets[0]), length_of(offsets[1]), length_of(offsets[2])});
}

EditableMesh::EditableMesh(Mesh mesh, const PairTree& boxes, const Allowance& allowance,
                           std::vector<Wall> walls)
    : mesh_(std::move(mesh)),
      allowance_(allowance),
      charge_(24 * mesh_.triangles.size()),
      original_size_(size()),
      is_alive_(tabulate(size(),
                         [&](std::size_t t) -> std::uint8_t {
                           return mesh_.triangles[t][0] != no_index ? 1 : 0;
                         })),
      walls_(std::move(walls)),
      star_numbers_(mesh_.vertices.size(), no_index),
      latest_corner_(mesh_.vertices.size(), no_index),
      frame_(box_of_vertices(mesh_.vertices)),
      originals_(boxes),
      committed_size_(size()),
      committed_vertices_(mesh_.vertices.size()) {
  walls_.resize(size());
}

std::span<const std::uint32_t> EditableMesh::original_star(std::uint32_t v) const {
  if (v >= star_numbers_.size()) return {};
  if (star_numbers_[v] == no_index) {
    const FloatBox box = frame_(DoubleBox{mesh_.vertices[v], mesh_.vertices[v]});
    originals_.any_near({mesh_, {v, v, v}, box, 0}, [&](std::uint32_t t) {
      if (has_vertex(mesh_.triangles[t], v)) original_stars_.items.push_back(t);
      return false;
    });
    star_numbers_[v] = static_cast<std::uint32_t>(original_stars_.size());
    original_stars_.close();
    std::ranges::sort(original_stars_[star_numbers_[v]]);
  }
  return original_stars_[star_numbers_[v]];
}

template <class Visit>
void EditableMesh::for_each_at(std::uint32_t v, const Visit& visit) const {
  for (const std::uint32_t t : original_star(v)) {
    if (is_alive(t)) visit(t);
  }
  for (auto corner = latest_corner_[v]; corner != no_index; corner = earlier_corner_[corner]) {
    if (is_alive(original_size_ + corner / 3)) visit(original_size_ + corner / 3);
  }
}

std::vector<std::uint32_t> EditableMesh::star(std::uint32_t v) const {
  std::vector<std::uint32_t> found;
  found.reserve(8);
  for_each_at(v, [&](std::uint32_t t) { found.push_back(t); });
  return found;
}

std::vector<std::uint32_t> EditableMesh::on_edge(std::uint32_t a, std::uint32_t b) const {
  std::vector<std::uint32_t> found = star(a);
  std::erase_if(found, [&](std::uint32_t t) { return !has_vertex(mesh_.triangles[t], b); });
  return found;
}

EditableMesh::Drift EditableMesh::drift_of(std::uint32_t t) const {
  return t < original_size_ ? Drift() : drifts_[t - original_size_];
}

Vec3 EditableMesh::offset_at(std::uint32_t t, std::uint32_t v) const {
  const Triangle& corners = mesh_.triangles[t];
  return drift_of(t).offsets[std::ranges::find(corners, v) - corners.begin()];
}

EditableMesh::Piece EditableMesh::piece_of(std::uint32_t t, std::uint32_t old, std::uint32_t v,
                                           const Vec3& offset) const {
  Piece piece{mesh_.triangles[t], drift_of(t), walls_[t]};
  const auto corner = std::ranges::find(piece.triangle, old) - piece.triangle.begin();
  piece.triangle[corner] = v;
  piece.drift.offsets[corner] = offset;
  if (std::isnan(sum_norm(offset))) piece.drift = {{}, infinity};
  return piece;
}

std::uint32_t EditableMesh::add_vertex(const Vec3& point) {
  assert(std::isfinite(sum_norm(point)));
  mesh_.vertices.push_back(nearest_stored(point, allowance_.precision));
  latest_corner_.push_back(no_index);
  return static_cast<std::uint32_t>(mesh_.vertices.size() - 1);
}

void EditableMesh::merge(std::uint32_t from, std::uint32_t to) {
  const Vec3 step = mesh_.vertices[to] - mesh_.vertices[from];
  const std::vector<std::uint32_t> old = star(from);
  std::vector<Piece> pieces;
  pieces.reserve(old.size());
  for (const std::uint32_t t : old) {
    pieces.push_back(piece_of(t, from, to, stepped(offset_at(t, from), 1, step)));
  }
  replace(old, pieces);
}

void EditableMesh::split_edge(std::uint32_t a, std::uint32_t b, std::uint32_t v) {
  Foot foot = foot_on_line(mesh_.vertices[v], mesh_.vertices[a], mesh_.vertices[b]);
  if (!is_proper_fraction(foot.s)) {
    foot.s = foot.s >= 1 ? 1 : 0;
    foot.offset = mesh_.vertices[v] - mesh_.vertices[foot.s == 1 ? b : a];
  }
  const std::vector<std::uint32_t> old = on_edge(a, b);
  std::vector<Piece> pieces;
  for (const std::uint32_t t : old) {
    const Vec3 offset =
        stepped(stepped(foot.offset, 1 - foot.s, offset_at(t, a)), foot.s, offset_at(t, b));
    for (const std::uint32_t end : {a, b}) pieces.push_back(piece_of(t, end, v, offset));
  }
  replace(old, pieces);
}

void EditableMesh::split_triangle(std::uint32_t t, std::uint32_t v) {
  const Foot foot = foot_on_plane(mesh_.vertices[v], points(t));
  const std::array weights{1 - foot.s - foot.t, foot.s, foot.t};
  Vec3 offset = foot.offset;
  for (int i = 0; i < 3; ++i) offset = stepped(offset, weights[i], drift_of(t).offsets[i]);
  const auto [a, b, c] = triangle(t);
  replace(std::array{t}, std::array{piece_of(t, a, v, offset), piece_of(t, b, v, offset),
                                    piece_of(t, c, v, offset)});
}

void EditableMesh::replace(std::span<const std::uint32_t> triangles,
                           std::span<const Piece> pieces) {
  remove(triangles);
  for (const Piece& piece : pieces) add(piece);
}

double EditableMesh::remove(std::span<const std::uint32_t> triangles) {
  double greatest = 0;
  for (const std::uint32_t t : triangles) {
    assert(is_alive(t));
    is_alive_[t] = 0;
    if (t < committed_size_) removed_.push_back(t);
    greatest = std::max(greatest, drift(t));
  }
  return greatest;
}

void EditableMesh::add(Piece piece) {
  Triangle& triangle = piece.triangle;
  const std::uint32_t a = triangle[0];
  const std::uint32_t b = triangle[1];
  const std::uint32_t c = triangle[2];
  if (a == b || b == c || c == a) return;
  std::uint32_t partner = no_index;
  Wall joined;
  for_each_at(a, [&](std::uint32_t t) {
    const Triangle& other = mesh_.triangles[t];
    if (!has_vertex(other, b) || !has_vertex(other, c)) return;
    const bool is_alike =
        other == triangle || other == Triangle{b, c, a} || other == Triangle{c, a, b};
    if (const auto both = stacked(piece.wall, is_alike ? walls_[t] : walls_[t].reversed()))
      partner = t, joined = *both;
  });
  if (partner != no_index) {
    const double greatest = std::max(remove(std::array{partner}), piece.drift.bound());
    if (joined.below != joined.above) add(triangle, greatest, joined);
    return;
  }
  if (piece.wall.below < piece.wall.above) {
    std::swap(triangle[1], triangle[2]);
    std::swap(piece.drift.offsets[1], piece.drift.offsets[2]);
    piece.wall = piece.wall.reversed();
  }
  mesh_.triangles.push_back(triangle);
  is_alive_.push_back(1);
  walls_.push_back(piece.wall);
  drifts_.push_back(piece.drift);
  for (const std::uint32_t v : triangle) {
    earlier_corner_.push_back(std::exchange(latest_corner_[v], earlier_corner_.size()));
  }
}

bool EditableMesh::is_within(double limit) const {
  for (std::uint32_t t = committed_size_; t < size(); ++t) {
    if (is_alive(t) && !(drift(t) <= limit)) return false;
  }
  return true;
}

void EditableMesh::commit() {
  for (std::uint32_t t = committed_size_; t < size(); ++t) {
    if (is_alive(t)) latest_.push_back({box_at(t), {}, t});
  }
  committed_size_ = size();
  committed_vertices_ = mesh_.vertices.size();
  removed_.clear();
  // This balances the time to scan the list against the time to rebuild the tree.
  if (latest_.size() * latest_.size() < 4096 + 16 * added_.items().size()) return;
  latest_.insert(latest_.end(), added_.items().begin(), added_.items().end());
  std::erase_if(latest_, [&](const PairTree::Item& item) { return !is_alive(item.id); });
  added_ = PairTree(std::exchange(latest_, {}));
}

void EditableMesh::roll_back() {
  for (; size() > committed_size_; mesh_.triangles.pop_back()) {
    for (int i = 2; i >= 0; --i) {
      latest_corner_[mesh_.triangles.back()[i]] = earlier_corner_.back();
      earlier_corner_.pop_back();
    }
  }
  is_alive_.resize(size());
  walls_.resize(size());
  drifts_.resize(size() - original_size_);
  mesh_.vertices.resize(committed_vertices_);
  latest_corner_.resize(committed_vertices_);
  for (const std::uint32_t t : removed_) is_alive_[t] = 1;
  removed_.clear();
}

bool EditableMesh::commit_if_within(double limit) {
  const bool is_good = is_within(limit);
  is_good ? commit() : roll_back();
  return is_good;
}

Mesh EditableMesh::release() && {
  assert(committed_size_ == size() && removed_.empty());
  for (std::uint32_t t = 0; t < size(); ++t) {
    if (!is_alive(t)) mesh_.triangles[t] = no_triangle;
  }
  return std::move(mesh_);
}

}  // namespace polychain
