"""The burst modem, the stations and their radios."""
