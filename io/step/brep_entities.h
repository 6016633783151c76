// Solids as the entities of ISO 10303-42: planes, lines and points, and the topology over them.
#pragma once

#include <vector>

#include "io/step/cad_faces.h"
#include "io/step/exchange_file.h"

namespace polychain::step {

struct BrepEntities {
  struct FaceEntity {
    Entity entity;
    std::uint32_t label;  ///< An index into CadFaces::labels.
  };

  Entity solid;
  std::vector<FaceEntity> faces;
};

/// Adds a solid for each connected component. Each has that name, and its faces those of their
/// labels.
[[nodiscard]] std::vector<BrepEntities> add_solids(ExchangeFile& file, const CadFaces& faces,
                                                   std::string_view name);

}  // namespace polychain::step
