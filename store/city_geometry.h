// The geometry of CityJSON objects, as solids.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <polychain/io.h>

#include "io/numbers.h"
#include "shapes/mesh_repair.h"
#include "store/json_view.h"

namespace polychain {

/// One entry of an object's "geometry" that may enclose a volume.
struct CityShape {
  std::string lod;
  /// The levels of lists around its shells: 0 for surfaces, 1 for a Solid, 2 for several.
  int depth;
  JsonView boundaries;
};

/// The shape of the highest level of detail that is `lod` or a refinement of it; of those, a solid
/// rather than surfaces.
/// \throws InputError, which says what the object has instead.
[[nodiscard]] CityShape choose_shape(JsonView object, const std::string& lod);

/// The vertices of a file. They stay text until a shape needs them.
class CityVertices {
 public:
  /// \throws InputError; LimitError.
  CityVertices(JsonView root, const NumberReader& numbers);

  /// Faces that are not planar become triangles, and each solid loses its inner shells.
  /// \throws InputError if a shell is malformed or open; LimitError.
  [[nodiscard]] Solid solid(const CityShape& shape, const Space& space,
                            const WarningHandler& warn) const;

 private:
  [[nodiscard]] Point three_numbers(JsonView list) const;
  [[nodiscard]] ExactPoint point(JsonView index) const;
  [[nodiscard]] PolygonSoup soup(JsonView shell) const;

  const NumberReader& numbers_;
  std::vector<JsonView> vertices_;
  Point scale_{1, 1, 1};
  Point translation_{0, 0, 0};
};

}  // namespace polychain
