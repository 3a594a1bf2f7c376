"""What is written down before anything is said, and how a day is resumed from it."""
