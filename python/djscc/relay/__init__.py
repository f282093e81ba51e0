"""Extract-and-forward relaying of Markov sources."""
