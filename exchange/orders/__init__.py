"""An order from entry to outcome, and how one is found by its owner and its name."""
