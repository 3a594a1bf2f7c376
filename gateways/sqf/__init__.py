"""SQF 9.0: market makers' quoting on Nasdaq ISE and GEMX."""
