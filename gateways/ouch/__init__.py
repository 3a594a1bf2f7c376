"""Nasdaq OUCH 5.0, the October 2025 revision. OUCH 4.2 is in `v42`, and borrows what did not change."""
