#include "ops/labels/paint/frame.h"

namespace polychain::paint {

Frame::Frame(const Boundary& boundary, std::uint32_t face) : boundary_(boundary), face_(face) {
  const auto [a, b, c] = boundary.triangles()[face].front();
  approximation_ = plane_through(boundary.approx(a), boundary.approx(b), boundary.approx(c));
  // The plane of a sliver would leave too much to exact numbers.
  if (!(approximation_.normal_error < 0x1p-30)) approximation_ = approximate(plane());
  view_ = View::facing(approximation_.normal);
}

const ExactPlane& Frame::plane() const {
  if (!plane_) plane_ = boundary_.plane_of(boundary_.faces()[face_]);
  return *plane_;
}

std::vector<Edge> edges_of(const Boundary& boundary, const Face& face) {
  std::vector<Edge> edges;
  for (std::uint32_t i = 0; i < face.loop_count; ++i)
    add_cycle(edges, boundary.loops()[face.first_loop + i]);
  return edges;
}

FloatBox box_of(const Boundary& boundary, std::span<const std::uint32_t> vertices) {
  return FloatBox::around(vertices.size(),
                          [&](std::size_t i) { return boundary.approx(vertices[i]); });
}

}  // namespace polychain::paint
