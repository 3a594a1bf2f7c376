"""Any protocol's messages, read back for people."""
