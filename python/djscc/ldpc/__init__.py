"""LDPC codes and Slepian-Wolf coding."""
