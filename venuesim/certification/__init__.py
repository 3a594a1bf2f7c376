"""`venuesim certify`: play a suite against a firm's client, and give a verdict. Start with `judge.py`."""
