"""The house: the exchange's own market makers and takers, its away market, and a user's file played back."""
