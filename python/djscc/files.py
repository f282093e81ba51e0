"""Reading text as people save it, and writing without harm to an earlier file."""

import codecs
import os
import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, Iterator

PathLike = str | os.PathLike[str]

_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
          (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))


def read_bytes(path: PathLike, limit: int) -> bytes:
    """A file's content. More than `limit` bytes are refused without being read."""
    with open(path, "rb") as file:
        size = os.fstat(file.fileno()).st_size  # 0 for a pipe, which must be read
        data = b"" if size > limit else file.read(size + 1 if size else limit + 1)
    if max(size, len(data)) > limit:
        raise ValueError(f"{path} is larger than the limit of {limit:,} bytes")
    return data


def read_text(path: PathLike, limit: int) -> str:
    """A text file in UTF-8, UTF-16 or UTF-32, with every kind of line end made LF.

    Bytes of another encoding become U+FFFD: harmless in a comment, and an error for the
    caller's parser anywhere else.
    """
    data = read_bytes(path, limit)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and data[:2].count(0) == 1:  # UTF-16 without a mark
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    text = data.decode(encoding, errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is whole and on the disk."""
    target = Path(os.path.realpath(path))
    if Path(path).exists() and not Path(path).is_file():  # a device or a pipe
        with open(path, "wb") as file:
            yield file
        return
    try:
        folder = tempfile.TemporaryDirectory(dir=target.parent, prefix=".djscc-")
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    with folder:
        partial = Path(folder.name) / "partial"
        with open(partial, "w+b") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            partial.chmod(target.stat().st_mode & 0o777)
        partial.replace(target)
