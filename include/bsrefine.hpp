// bsrefine for C++17: owning types over the C ABI, ranges in, exceptions out. MIT licence.
//
// Each function means what its namesake in bsrefine.h means, and throws bsrefine::Error where that
// returns a status. A moved-from object may only be assigned to or destroyed.
// Include this file only; the way that its parts are divided may change.
#ifndef BSREFINE_HPP
#define BSREFINE_HPP

#include "bsrefine/arrays.hpp"
#include "bsrefine/basis.hpp"
#include "bsrefine/convert.hpp"
#include "bsrefine/curve.hpp"
#include "bsrefine/hierarchy.hpp"
#include "bsrefine/multipatch.hpp"
#include "bsrefine/options.hpp"
#include "bsrefine/patch.hpp"
#include "bsrefine/plan.hpp"

#endif
