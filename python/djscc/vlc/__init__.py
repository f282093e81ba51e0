"""Joint decoding of variable-length and convolutional codes."""
