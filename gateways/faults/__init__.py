"""Faults on cue, for one session at a time. `arming.py` is the place to start reading."""
