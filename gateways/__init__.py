"""Bytes to commands, and events to bytes: one package for each protocol, over one connection shell."""
