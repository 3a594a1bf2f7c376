"""OTTO 3.0.0: binary order entry on Nasdaq ISE and GEMX."""
