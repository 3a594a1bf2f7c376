"""`venuesim load`: traders that do no I/O, a driver that paces them, and the results."""
