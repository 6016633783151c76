// The last step from solids to a complex: patches become dual half-edge records (cell_complex.cpp
// names the source).
// 1. Merge equal points, and split each edge at the vertices on it, which removes T-junctions.
// 2. Give each patch two faces, one for the volume on either side.
// 3. Pair the sides within each volume, the outside included, into closed surfaces.
// 4. Number the entities block by block, and link each primal half-edge and its dual.
//
// Each vertex and face takes its id from the lowest-numbered volume that has it, the outside apart.
#include <algorithm>
#include <utility>

#include <polychain/error.h>

#include "brep/sides.h"
#include "kernel/parallel/parallel.h"
#include "kernel/surface/surface.h"
#include "ops/walls/patch_loops.h"
#include "ops/walls/points.h"
#include "topology/complex/complex_records.h"

namespace polychain {
namespace {

using Volume = CellComplex::Volume;

/// Patch p is two faces here: 2p of the volume below it, and 2p + 1 of the one above.
class BlockBuilder {
 public:
  BlockBuilder(std::span<const Patch> patches, std::vector<VolumeBlock>& blocks)
      : patches_(patches), blocks_(blocks), loops_(patches) {}

  void run() {
    const auto point = [this](std::uint32_t i) -> const ExactPoint& { return loops_.point(i); };
    const ExactGeometry geometry{point, [this](std::uint32_t face) { return plane_of(face); }};
    for (std::size_t i = 0; i < patches_.size(); ++i) add_faces(i, geometry);
    sides_ = link_sides(faces_, loops_.point_count(), geometry, volume_of_);

    const auto faces_at_home = group<std::uint32_t>(blocks_.size(), [&](const auto& add) {
      for (std::uint32_t face = 0; face < faces_.size(); ++face)
        add(volume_of_[volume_of_[face] == 0 ? face ^ 1 : face] - 1, face);
    });
    half_edge_ids_.resize(sides_.face.size());
    face_ids_.assign(patches_.size(), unnumbered);
    vertex_ids_.assign(loops_.point_count(), unnumbered);
    for (std::size_t i = 0; i < blocks_.size(); ++i) number(i, faces_at_home[i]);
    number_edges();
    for_each_index(blocks_.size(), 64, [&](std::size_t i) { link(i, faces_at_home[i]); });
  }

 private:
  static constexpr RecordId unnumbered = 0;

  [[nodiscard]] ExactPlane plane_of(std::uint32_t face) const {
    ExactPlane plane = patches_[face / 2].plane;
    if (face % 2 == 1) negate(plane);
    return plane;
  }

  void add_faces(std::size_t patch, const ExactGeometry& geometry) {
    checkpoint();
    JaggedArray<std::uint32_t>& rings = faces_.rings;
    // A block takes two of its 32-bit positions for each side.
    if (rings.items.size() + 2 * loops_[patch].items.size() >= std::size_t{1} << 31)
      throw LimitError("the complex has more than 2^31 half-edges");
    const std::size_t first = rings.size();
    for (std::size_t i = 0; i < loops_[patch].size(); ++i) rings.push_back(loops_[patch][i]);
    faces_.close();
    faces_.join_touching_rings(geometry);
    behind_.resize(2 * rings.items.size() - rings.starts[first]);
    for (std::size_t ring = first, end = rings.size(); ring < end; ++ring) {
      std::uint32_t start = rings[ring].front();
      for (std::uint32_t side = rings.starts[ring + 1]; side-- > rings.starts[ring];) {
        behind_[side] = rings.items.size();
        behind_[rings.items.size()] = side;
        rings.items.push_back(std::exchange(start, rings.items[side]));
      }
      rings.close();
    }
    faces_.close();
    volume_of_.insert(volume_of_.end(), {patches_[patch].below, patches_[patch].above});
  }

  /// Gives ids to what lives in a block, and adds its points and faces.
  void number(std::size_t index, std::span<const std::uint32_t> faces) {
    checkpoint();
    const Volume home{index + 1};
    VolumeBlock& block = blocks_[index];
    std::uint32_t position = 0;
    for (const std::uint32_t face : faces) {
      for (auto side = faces_.first_side(face); side < faces_.first_side(face + 1); ++side) {
        half_edge_ids_[side] = record_id(home, std::exchange(position, position + 2));
        const std::uint32_t vertex = faces_.rings.items[side];
        if (vertex_ids_[vertex] != unnumbered) continue;
        vertex_ids_[vertex] = record_id(home, block.points.size());
        block.points.push_back(loops_.point(vertex));
      }
      if (volume_of_[face] == 0) continue;
      RecordId& id = face_ids_[face / 2];
      if (id == unnumbered) id = record_id(home, block.faces.size());
      const Patch& patch = patches_[face / 2];
      block.faces.push_back({CellComplex::Face{id}, Volume{volume_of_[face ^ 1]}, patch.area,
                             patch.centre, rings_of(face)});
    }
    block.half_edges.resize(position);
  }

  [[nodiscard]] std::vector<CellComplex::HalfEdge> rings_of(std::uint32_t face) const {
    std::vector<CellComplex::HalfEdge> rings;
    for (auto ring = faces_.first_rings[face]; ring < faces_.first_rings[face + 1]; ++ring)
      rings.push_back(CellComplex::HalfEdge{half_edge_ids_[faces_.rings.starts[ring]]});
    return rings;
  }

  void number_edges() {
    edge_ids_.resize(half_edge_ids_.size());
    const auto id_of = [&](std::uint32_t side) { return half_edge_ids_[side]; };
    for (std::size_t edge = 0; edge < sides_.by_edge.size(); ++edge) {
      const RecordId id = id_of(std::ranges::min(sides_.by_edge[edge], {}, id_of));
      for (const std::uint32_t side : sides_.by_edge[edge]) edge_ids_[side] = id;
    }
  }

  void link(std::size_t index, std::span<const std::uint32_t> faces) {
    const auto primal = [&](std::uint32_t side) { return half_edge_ids_[side]; };
    const auto dual = [&](std::uint32_t side) { return half_edge_ids_[side] + 1; };
    auto record = blocks_[index].half_edges.begin();
    for (const std::uint32_t face : faces) {
      for (auto side = faces_.first_side(face); side < faces_.first_side(face + 1); ++side) {
        *record++ = {.v = vertex_ids_[faces_.rings.items[side]],
                     .s = primal(sides_.mate[side]),
                     .nv = primal(sides_.turned(side)),
                     .nf = primal(sides_.next[side]),
                     .edge = edge_ids_[side]};
        // The dual volume is the primal vertex, so all three links keep the start of the side.
        *record++ = {.v = volume_of_[face],
                     .s = dual(sides_.next[behind_[side]]),
                     .nv = dual(sides_.next[sides_.mate[side]]),
                     .nf = dual(sides_.mate[behind_[side]]),
                     .edge = face_ids_[face / 2]};
      }
    }
  }

  std::span<const Patch> patches_;
  std::vector<VolumeBlock>& blocks_;
  PatchLoops loops_;
  RingedFaces faces_;
  std::vector<std::uint32_t> volume_of_;  // Of each face.
  std::vector<std::uint32_t> behind_;     // For each side, the same one on the back of its face.
  LinkedSides sides_;
  std::vector<RecordId> half_edge_ids_;  // Of each side.
  std::vector<RecordId> edge_ids_;       // Of each side.
  std::vector<RecordId> face_ids_;       // Of each patch.
  std::vector<RecordId> vertex_ids_;
};

}  // namespace

std::vector<VolumeBlock> build_blocks(std::span<const NamedSolid> solids) {
  const std::vector<ExactBody> bodies = disjoint_bodies(solids);
  std::vector<VolumeBlock> blocks(solids.size());
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    blocks[i].name = solids[i].name;
    blocks[i].centre = bodies[i].box.centre();
  }
  if (!blocks.empty()) BlockBuilder(patches_of(bodies), blocks).run();
  return blocks;
}

}  // namespace polychain
