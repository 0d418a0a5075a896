"""The sentences that several pages share: verdicts, warnings, captions and suggested commands."""
