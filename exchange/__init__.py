"""The market itself: a pure matching engine, and beside it the sequencer and the journal."""
