"""The FIX acceptor: one session layer, under the standard order desk and the echo desk."""
