"""Nasdaq OUCH 4.2, the October 2025 text."""
