"""A seeded day of random clients, cut connections, crashes and torn writes. See docs/testing.md."""
