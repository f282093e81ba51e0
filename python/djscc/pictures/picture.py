"""Reading and writing pictures as arrays of samples."""

import warnings
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from ..files import PathLike, replacing

MAX_PIXELS = 80_000_000


@dataclass(frozen=True)
class Picture:
    """Samples as (row, column, channel), each of `depth` bits: 1, 8 or 16.

    The channels are grey, grey and alpha, RGB, or RGB and alpha.
    """

    samples: np.ndarray
    depth: int

    @classmethod
    def read(cls, path: PathLike) -> "Picture":
        """Opens whatever Pillow can, upright. Of an animation it takes the first frame.

        A palette becomes its colours, and channels that say nothing are left out.
        """
        with open(path, "rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of sizes and odd metadata
            try:
                image = Image.open(file)
                if image.width * image.height > MAX_PIXELS:
                    raise Image.DecompressionBombError
                return _picture_of(ImageOps.exif_transpose(image))
            except Image.DecompressionBombError:
                raise ValueError(
                    f"{path} has more than the limit of {MAX_PIXELS:,} pixels") from None
            except UnidentifiedImageError:
                raise ValueError(f"{path} is not a picture in a known format") from None
            except MemoryError:
                raise
            except Exception as error:  # Pillow's decoders raise many kinds
                raise ValueError(f"{path} is a damaged picture: {error}") from None

    def image(self) -> Image.Image:
        """The picture as Pillow holds it."""
        samples = self.samples[..., 0] if self.samples.shape[2] == 1 else self.samples
        return Image.fromarray(samples.astype(bool) if self.depth == 1 else samples)

    def write(self, path: PathLike) -> None:
        """Saves it as a PNG, which loses nothing."""
        with replacing(path) as file:
            self.image().save(file, "PNG", compress_level=3)

    def wrong_pixels(self, original: "Picture") -> int:
        return int(np.count_nonzero((self.samples != original.samples).any(axis=2)))


def _deep_grey(image: Image.Image) -> np.ndarray:
    """16-bit samples. Values that do not fit are scaled to that range."""
    values = np.asarray(image)
    if values.dtype.kind == "f" or values.min() < 0 or values.max() > 0xFFFF:
        finite = np.nan_to_num(values.astype(float), posinf=0, neginf=0)
        values = np.rint((finite - finite.min()) / (np.ptp(finite) or 1) * 0xFFFF)
    return values.astype(np.uint16)[..., np.newaxis]


def _picture_of(image: Image.Image) -> Picture:
    if image.mode == "F" or image.mode.startswith("I"):
        return Picture(_deep_grey(image), 16)
    if image.mode == "LAB":
        from PIL import ImageCms
        image = ImageCms.profileToProfile(image, ImageCms.createProfile("LAB"),
                                          ImageCms.createProfile("sRGB"),
                                          outputMode="RGB")
    rgba = np.asarray(image.convert("RGBA"))
    grey = all(np.array_equal(rgba[..., 0], rgba[..., other]) for other in (1, 2))
    channels = ([0] if grey else [0, 1, 2]) + ([3] if (rgba[..., 3] < 255).any() else [])
    samples = np.ascontiguousarray(rgba[..., channels])
    if len(channels) == 1 and not ((samples > 0) & (samples < 255)).any():
        return Picture(samples // 255, 1)
    return Picture(samples, 8)
