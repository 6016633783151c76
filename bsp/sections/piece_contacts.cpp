// Two pieces are apart if their boxes are, or if one lies strictly on one side of the other's
// plane. All pairs are tested, in single precision and with vector instructions (piece_table.h).
// Few digits are enough, since the coordinates are taken from the middle of the region's pieces.
#include "bsp/sections/piece_contacts.h"

#include <algorithm>
#include <cassert>

#include "bsp/facets/classify.h"

namespace polychain {
namespace {

/// Fills a table with pieces, and tests their polygons against it.
class PieceTester {
 public:
  PieceTester(const Scene& scene, std::span<const Piece> pieces,
              std::span<const InwardPlane> planes, const FloatBox& box)
      : scene_(scene) {
    double radius = 0;
    double size = 0;  // Bounds the sum norm of any corner.
    for (int axis = 0; axis < 3; ++axis) {
      origin_[axis] = (double{box.low[axis]} + box.high[axis]) / 2;
      radius = std::max(radius, box.high[axis] - origin_[axis]);
      size += std::max(-box.low[axis], box.high[axis]);
    }
    table_.size = pieces.size();
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      const ApproximatePlane& plane = planes[i].plane->approximation;
      const double outward = -planes[i].inner_side;
      for (int axis = 0; axis < 3; ++axis) {
        table_.low[axis][i] = pieces[i].box.low[axis];
        table_.high[axis][i] = pieces[i].box.high[axis];
        table_.normal[axis][i] = static_cast<float>(outward * plane.normal[axis]);
      }
      const double offset = plane.value_at({origin_, 0});
      table_.offset[i] = static_cast<float>(outward * offset);
      // The plane's own error counts at the origin and at the corner. Single precision adds six
      // roundings to each term, of which those of the corner add up to at most the radius.
      table_.error[i] = static_cast<float>(2 * (plane.normal_error * size + plane.offset_error) +
                                           0x1p-21 * (radius + std::abs(offset)) + 0x1p-120);
    }
    const auto pad = [&](PieceTable::Column& column) {
      std::fill_n(column.begin() + pieces.size(), -pieces.size() % 16, 0.0F);
    };
    for (int axis = 0; axis < 3; ++axis)
      pad(table_.low[axis]), pad(table_.high[axis]), pad(table_.normal[axis]);
    pad(table_.offset), pad(table_.error);
  }

  /// As test_against().
  void test(std::span<const Piece> pieces, std::size_t skip_begin, std::size_t skip_end,
            TableRow* rows) const {
    const Arena::Scope scope(scratch_);
    const std::span polygons(scratch_.allocate<TablePolygon>(pieces.size()), pieces.size());
    std::ranges::transform(pieces, polygons.begin(), [&](const Piece& piece) {
      if (piece.corners != nullptr) {
        return shifted(piece.box, piece.size,
                       [&](std::size_t i) -> auto& { return piece.corners[i].approx; });
      }
      const FacetVertices vertices = scene_.vertices(piece.facet);
      return shifted(piece.box, vertices.size(),
                     [&](std::size_t i) -> auto& { return scene_.approx(vertices[i]); });
    });
    test_against(table_, polygons, skip_begin, skip_end, rows);
  }

 private:
  template <class ApproxAt>
  [[nodiscard]] TablePolygon shifted(const FloatBox& box, std::size_t count,
                                     const ApproxAt& approx_at) const {
    auto* corners = scratch_.allocate<std::array<float, 3>>(count);
    double error = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const IntervalPoint& approx = approx_at(i);
      for (int axis = 0; axis < 3; ++axis)
        corners[i][axis] = static_cast<float>(approx.centre[axis] - origin_[axis]);
      error = std::max(error, approx.error);
    }
    return {{corners, count}, static_cast<float>(2 * error), box};
  }

  PieceTable table_;
  Arena& scratch_ = Arena::scratch();
  const Scene& scene_;
  Vec3 origin_{};
};

/// Whether two pieces of one mesh are proven to meet only in what their facets share.
bool are_proven_neighbours(const Scene& scene, const Piece& a, const Piece& b) {
  if (a.proof != Piece::Proven && b.proof != Piece::Proven) return false;
  if (a.proof == b.proof) return true;
  const Scene::PlacedInstance& instance = scene.instance_of(a.facet);
  const auto first = instance.surface->facets()[a.facet - instance.first_facet];
  const auto second = instance.surface->facets()[b.facet - instance.first_facet];
  return std::ranges::find_first_of(first, second) != first.end();
}

}  // namespace

// The table is large, and must stay out of the frames of a recursive caller.
[[gnu::noinline]] PieceContacts find_contacts(const Scene& scene, const Region& region) {
  assert(region.piece_count <= max_table_pieces);
  Arena& scratch = Arena::scratch();
  const std::span pieces(scratch.allocate<Piece>(region.piece_count), region.piece_count);
  const std::span rows(scratch.allocate<TableRow>(pieces.size()), pieces.size());
  auto* of_operand = scratch.allocate<PieceSet>(region.operands.size());
  FloatBox box = FloatBox::empty();
  Piece* next = pieces.data();
  for (const Operand& operand : region.operands) {
    next = std::ranges::copy(operand.pieces, next).out;
    box.add(operand.box);
  }

  const std::span planes(scratch.allocate<InwardPlane>(pieces.size()), pieces.size());
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    planes[i] = {&scene.plane(pieces[i].facet), scene.inner_side(pieces[i].facet)};
    __builtin_prefetch(planes[i].plane);
    prefetch_corners(scene, pieces[i]);
  }

  const PieceTester tester(scene, pieces, planes, box);
  std::size_t begin = 0;
  for (std::size_t k = 0; k < region.operands.size(); ++k) {
    const Operand& operand = region.operands[k];
    const std::size_t end = begin + operand.pieces.size();
    of_operand[k] = PieceSet::below(end) & ~PieceSet::below(begin);
    const bool is_simple =
        scene.instances()[operand.instance].surface->fill() <= Surface::Fill::Simple ||
        std::ranges::all_of(operand.pieces,
                            [](const Piece& p) { return p.proof == Piece::Proven; });
    tester.test(operand.pieces, begin, is_simple ? end : begin, &rows[begin]);
    const PieceSet others = PieceSet::below(pieces.size()) & ~of_operand[k];
    for (std::size_t i = begin; i < end; ++i) {
      PieceSet near = rows[i].near & others;
      for (const std::size_t j : is_simple ? PieceSet() : rows[i].near& of_operand[k])
        near.add_if(i != j && !are_proven_neighbours(scene, pieces[i], pieces[j]), j);
      rows[i].near = near;
    }
    begin = end;
  }
  std::size_t count = 0;
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    PieceSet mutual;
    for (const std::size_t j : rows[i].near) {
      const bool is_mutual = rows[j].near.has(i);
      mutual.add_if(is_mutual, j);
      count += is_mutual ? 1 : 0;
    }
    rows[i].near = mutual;
  }
  return {pieces, planes, {of_operand, region.operands.size()}, rows, count};
}

}  // namespace polychain
