"""Market data over standard FIX."""
