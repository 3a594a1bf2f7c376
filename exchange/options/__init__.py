"""What options add to the engine: series, quotes, the opening and auctions."""
