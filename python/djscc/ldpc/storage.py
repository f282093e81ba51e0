"""Writing files without harm to others."""

import os
from typing import Sequence

from ..files import PathLike, replacing


def store(path: PathLike, content: bytes) -> None:
    with replacing(path) as file:
        file.write(content)


def refuse_overwriting(outputs: Sequence[PathLike], inputs: Sequence[PathLike]) -> None:
    """Raises ValueError if an output is an input, or another output."""
    taken = {os.path.realpath(path) for path in inputs}
    for path in outputs:
        if os.path.isfile(path) or not os.path.exists(path):  # a device can take several
            if os.path.realpath(path) in taken:
                raise ValueError(f"{path} is named twice; each output needs its own name")
            taken.add(os.path.realpath(path))


def is_stdout(path: PathLike) -> bool:
    """Whether printing would end up in this file."""
    try:
        return os.path.samestat(os.stat(path), os.fstat(1))
    except OSError:
        return False
