#include "kernel/simd/flag_sets.h"

#include <bit>

namespace polychain {

// Most look-ups are for rows that are missing, and those are quick only in a sparse table.
LocalRows::LocalRows(std::span<const Component> components)
    : slots_(std::bit_ceil(4 * components.size() + 2)),
      shift_(64 - std::countr_zero(slots_.size())) {
  for (const Component component : components) {
    Slot& slot = slots_[find(component.plane())];
    if (slot.number == 0) slot = {component.plane(), ++count_};
  }
}

void FlagSets::assign(const LocalRows& rows, std::span<const Component> components) {
  const std::size_t size = rows.words();
  words.assign(4 * size, 0);
  for (const Component component : components) {
    const std::uint32_t row = rows.number_of(component.plane());
    const std::uint64_t bit = std::uint64_t{1} << (row % 64);
    const std::size_t set = !component.is_signed() ? 3 : component.side() == Side::Below ? 0 : 1;
    words[set * size + row / 64] |= bit;
    words[2 * size + row / 64] |= component.is_supporting() ? bit : 0;
  }
}

}  // namespace polychain
