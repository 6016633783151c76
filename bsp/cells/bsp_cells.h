// From a formula over a scene to the cells of a chain.
#pragma once

#include <memory>
#include <vector>

#include "bsp/cells/bsp_node.h"
#include "bsp/facets/facet_bsp.h"
#include "kernel/parallel/per_thread.h"

namespace polychain {

/// The inside leaves of a BSP tree as h-vectors. The tree, the rows of its facets and the h-vectors
/// are each made on first use.
class BspCells final : public CellSource {
 public:
  /// `fragments` has the scene and the boundary. For the next two, see whole_space().
  BspCells(HyperplaneTable& table, Counters& counters,
           std::shared_ptr<const BoundaryFragments> fragments, Formula formula, Truth far_away,
           Overlap overlap);

  [[nodiscard]] bool is_empty() const override;
  [[nodiscard]] std::size_t count() const override;
  [[nodiscard]] CellList cells() const override;
  [[nodiscard]] bool refers_to_table() const override { return !references().empty(); }
  [[nodiscard]] std::span<Component> references() const override;

 private:
  struct Tree {
    std::unique_ptr<PerThread<Arena>> nodes;
    const BspNode* root;
  };
  struct FacetHalfSpaces {
    mutable std::vector<Component> inside;  // By facet. Only a compaction changes them.
  };

  [[nodiscard]] const BspNode& root() const;
  std::span<const Component> half_spaces() const;

  HyperplaneTable& table_;
  Counters& counters_;
  std::shared_ptr<const BoundaryFragments> fragments_;
  Formula formula_;
  Truth far_away_;
  Overlap overlap_;
  Lazy<Tree> tree_;
  Lazy<FacetHalfSpaces> half_spaces_;
  Lazy<std::size_t> count_;
};

}  // namespace polychain
