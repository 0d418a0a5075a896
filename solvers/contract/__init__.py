"""CONTRACT, an exact method without a MIP. docs/contract.md has the proof."""
