"""The FIX dialect of Nasdaq ISE and GEMX, edition 13.4."""
