#pragma once

#include <polychain/modelling.h>

#include "shapes/profile.h"

namespace polychain {

/// How a round join counts the steps in its angle. The last step takes up what is left.
enum class ArcSteps { RoundedUp, Nearest };

/// \pre The options are valid.
[[nodiscard]] Solid offset(const Profile& profile, const Number& distance,
                           const OffsetOptions& options, ArcSteps steps, const Space& space);

}  // namespace polychain
