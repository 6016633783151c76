#pragma once

#include "brep/mending/editable_mesh.h"
#include "brep/mending/fault_ledger.h"

namespace polychain {

/// Removes the faults of a mesh by small moves within its allowance. The work is bounded, so some
/// may be left in the ledger.
void mend_faults(EditableMesh& mesh, FaultLedger& ledger);

/// For tests of what happens when a repair fails: while this lives, the search makes at most so
/// many passes, on all threads.
class RepairLimit {
 public:
  explicit RepairLimit(int passes);
  ~RepairLimit();
  RepairLimit(const RepairLimit&) = delete;
  RepairLimit& operator=(const RepairLimit&) = delete;

 private:
  int before_;
};

}  // namespace polychain
