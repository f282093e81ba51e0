"""Pictures as frames of bits, and their trip through the simulated relay system."""

from .layout import PictureLayout
from .picture import Picture

__all__ = ["Picture", "PictureLayout"]
