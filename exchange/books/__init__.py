"""A book, and the structures that keep its orders in priority."""
