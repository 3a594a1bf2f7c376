"""Nasdaq OUCH 5.0, the October 2025 revision."""
