"""What Cboe's FIX and BOE share. Each reads its wire into `requests`, and hands those to a `port.Port`."""
