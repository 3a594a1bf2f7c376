"""MIAX Pearl Equities' FIX Order Interface."""
