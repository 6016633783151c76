#pragma once

#include <cstdint>

#include <polychain/topology.h>

#include "brep/adjacency.h"

namespace polychain {

/// What a Topology reads: tables that were built from a boundary, or mapped from a file.
struct Topology::Data {
  Data() = default;
  Data(const Data&) = delete;
  Data& operator=(const Data&) = delete;
  virtual ~Data() = default;

  /// In lowest terms.
  [[nodiscard]] virtual ExactPoint point(std::uint32_t vertex) const = 0;
  /// In lowest terms.
  [[nodiscard]] virtual ExactPlane plane(std::uint32_t face) const = 0;

  AdjacencyTables tables;
  bool is_trusted = false;  ///< Otherwise every index is checked before it is used.
};

}  // namespace polychain
