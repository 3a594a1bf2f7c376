"""Cboe's FIX for US options."""
