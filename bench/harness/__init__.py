"""The benchmark harness. docs/benchmarks.md describes its method."""
