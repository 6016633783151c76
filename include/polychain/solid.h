// Solids, their transforms, measures and Booleans.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <memory>
#include <span>

#include <polychain/mesh.h>
#include <polychain/number.h>
#include <polychain/space.h>

namespace polychain {

namespace detail {
class Node;
}

/// A closed set that is the closure of its interior: a sum of convex cells, bounded or not.
///
/// A solid is an immutable value that is cheap to copy and safe to share between threads.
/// It keeps its space alive. One that was moved from may only be assigned to or destroyed.
/// Transforms and Booleans only record an expression. The first query that needs it evaluates it
/// and keeps the result, so any query may take long, and may throw LimitError or CancelledError.
/// Every operation is regularised: parts without interior, such as a shared face, vanish.
class Solid {
 public:
  /// The solid without points.
  /// \throws DimensionError unless `dimension` is from 1 to 64.
  [[nodiscard]] static Solid empty(int dimension, const Space& space = Space::standard());
  /// All of space.
  /// \throws DimensionError unless `dimension` is from 1 to 64.
  [[nodiscard]] static Solid everything(int dimension, const Space& space = Space::standard());

  [[nodiscard]] int dimension() const noexcept;
  [[nodiscard]] const Space& space() const noexcept { return space_; }

  /// The image under an affine map, given as d rows of d + 1 numbers with the translation last.
  /// A mirror gives a proper solid, and a singular map the empty one.
  /// \throws DimensionError if the matrix has another shape.
  [[nodiscard]] Solid transformed(const Matrix& matrix) const;
  /// \throws DimensionError unless there is one number per dimension.
  [[nodiscard]] Solid translated(const Point& offset) const;
  /// Scales about the origin.
  /// \throws DimensionError unless there is one number per dimension.
  [[nodiscard]] Solid scaled(const Point& factors) const;
  /// Turns one axis towards another; the default is counter-clockwise about z.
  /// The sine and cosine are rounded, except at multiples of 90 degrees.
  /// \throws DimensionError unless the axes are two different ones of this solid, counted from 0.
  [[nodiscard]] Solid rotated(const Number& degrees, int from_axis = 0, int to_axis = 1) const;
  /// Turns about an axis through the origin, counter-clockwise seen from its tip. The matrix is
  /// rounded, but keeps the axis exactly, and is exact for the turns that map a cube onto itself.
  /// \throws DimensionError outside 3D; InputError if the axis is zero.
  [[nodiscard]] Solid rotated(const Number& degrees, const Point& axis) const;
  /// The mirror image in the hyperplane normal . x = offset, exactly.
  /// \throws DimensionError unless there is one number per dimension; InputError if all are zero.
  [[nodiscard]] Solid mirrored(const Point& normal, const Number& offset = 0) const;

  /// The same point set, evaluated now, and without its expression. Later expressions start from
  /// the result, as they also do from a Boolean that has answered a query.
  [[nodiscard]] Solid evaluated() const;

  /// The number of convex cells in the chain. They may overlap; none is empty. How a solid is split
  /// into cells may change between releases. For a mesh, counting can take longer than evaluating,
  /// so prefer is_empty() where that will do.
  [[nodiscard]] std::size_t cell_count() const;
  /// The d-dimensional volume (in 2D, the area), within 1e-9 of the exact value, relatively.
  /// \throws UnboundedError
  [[nodiscard]] double volume() const;
  /// The volume without rounding. It can take much longer than volume().
  /// \throws UnboundedError
  [[nodiscard]] Number exact_volume() const;
  /// The area of the boundary (in 2D, its length), as accurate as volume().
  /// \throws UnboundedError; DimensionError outside 2D and 3D.
  [[nodiscard]] double area() const;
  /// The boundary, rounded to a sound mesh: it is closed, every triangle has area, and any two meet
  /// only in a shared vertex or edge. To that end the surface may move by 16 units in the last
  /// place of the largest coordinate, and what is thinner than the precision vanishes.
  /// \throws UnboundedError; DimensionError outside 3D.
  [[nodiscard]] Mesh mesh(Precision precision = Precision::Double) const;
  /// The same with a tolerance, and with a warning if the bounded repair ever fails.
  /// \throws InputError for a tolerance that is negative or not finite.
  [[nodiscard]] Mesh mesh(Precision precision, const MeshOptions& options) const;

 private:
  friend struct Access;
  Solid(Space space, std::shared_ptr<const detail::Node> node);

  Space space_;
  std::shared_ptr<const detail::Node> node_;
};

// Each Boolean takes constant time per operand, and throws DimensionError or SpaceError if its
// operands differ in dimension or space.

[[nodiscard]] Solid operator|(const Solid& a, const Solid& b);  ///< Union.
[[nodiscard]] Solid operator&(const Solid& a, const Solid& b);  ///< Intersection.
[[nodiscard]] Solid operator-(const Solid& a, const Solid& b);  ///< Difference.
[[nodiscard]] Solid operator^(const Solid& a, const Solid& b);  ///< Symmetric difference.
[[nodiscard]] Solid operator~(const Solid& a);                  ///< Complement.

inline Solid& operator|=(Solid& a, const Solid& b) { return a = a | b; }
inline Solid& operator&=(Solid& a, const Solid& b) { return a = a & b; }
inline Solid& operator-=(Solid& a, const Solid& b) { return a = a - b; }
inline Solid& operator^=(Solid& a, const Solid& b) { return a = a ^ b; }

/// \throws InputError if `solids` is empty, which leaves the dimension open.
[[nodiscard]] Solid union_of(std::span<const Solid> solids);
[[nodiscard]] inline Solid union_of(std::initializer_list<Solid> solids) {
  return union_of(std::span(solids));
}
/// \throws InputError if `solids` is empty, which leaves the dimension open.
[[nodiscard]] Solid intersection_of(std::span<const Solid> solids);
[[nodiscard]] inline Solid intersection_of(std::initializer_list<Solid> solids) {
  return intersection_of(std::span(solids));
}

}  // namespace polychain
