"""Drop copy: a member's executions, or all its order events, from every protocol."""
