"""Cboe BOE v2 for US options: order, bulk quoting and purge ports."""
