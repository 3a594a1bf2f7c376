"""SoupBinTCP 3.00 to 4.10: the session layer under Nasdaq's binary protocols."""
