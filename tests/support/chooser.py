"""The draws that every random crowd of traders makes."""

import random

from exchange.terms import Side


class Chooser(random.Random):
    def mostly(self, usual, *others):
        return usual if self.random() < 0.85 else self.choice(others)

    def side(self):
        return self.choice([Side.BUY, Side.SELL])
