"""Speed measurements. docs/benchmarks.md has the protocol and the current figures."""
