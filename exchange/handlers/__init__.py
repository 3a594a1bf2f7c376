"""What each command does to the floor. Those that only options have are in `options`."""
