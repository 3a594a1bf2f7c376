"""What several of Nasdaq's protocols have in common."""
