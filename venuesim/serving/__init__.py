"""A running server: its start, its sockets, its event loop and the process around them."""
