"""What each login did, and what held it back. Nothing here is journaled, or done for each message."""
