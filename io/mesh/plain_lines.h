// The bulk of a mesh in text is lines of one plain form: three numbers, or a few indices. Runs of
// those are read here, in parallel. The first line that has anything else, a mistake included, is
// left to the format's own reader, so that only it has to know the format and its messages.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "io/mesh/soup.h"

namespace polychain {

struct PlainForm {
  /// As in OBJ: lines start with "v" or "f", indices count from 1 and may have slashes, and "vn"
  /// and "vt" lines may come between points. Otherwise a face starts with its number of corners.
  bool has_keywords = false;
  /// The number of words that follow a point, and are skipped.
  std::size_t extra_words = 0;
};

// Each reads up to `most` items from the lines after the present one, unless words are left on
// that, and returns their number. `words` is then at the end of the last line that was read.

std::size_t take_plain_points(Words& words, PlainForm form, std::size_t most,
                              const NumberReader& numbers, std::vector<PointText>& points);
/// A plain face has three corners or more, all among the first `vertex_count` vertices.
std::size_t take_plain_faces(Words& words, PlainForm form, std::size_t most,
                             std::size_t vertex_count, JaggedArray<std::uint32_t>& faces);

}  // namespace polychain
