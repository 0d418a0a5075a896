"""These modules measure speed. docs/benchmarks.md has the protocol and the current figures."""
