"""An exchange that a trading firm runs on its own laptop or in CI."""
