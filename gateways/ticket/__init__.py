"""The console's order ticket, which stands in for ISE's Precise. Each member has one session."""
