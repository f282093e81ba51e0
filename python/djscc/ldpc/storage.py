"""Safe writing, for the bindings."""

from ..files import PathLike, replacing


def store(path: PathLike, content: bytes) -> None:
    with replacing(path) as file:
        file.write(content)
