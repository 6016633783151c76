#pragma once

namespace polychain::cli {

/// GMP cannot recover from a failed allocation, and aborts. After this call the process says so
/// and ends with `status` instead, and leaves no file half made.
void exit_when_gmp_runs_out(int status);

}  // namespace polychain::cli
