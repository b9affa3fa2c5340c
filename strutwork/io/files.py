"""Read users' files, and write ours so that a failure loses nothing."""

import codecs
import tempfile
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from pathlib import Path

from strutwork.model.errors import InputError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, size: int = -1) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(size)
    except FileNotFoundError:
        raise InputError(f"{str(path)!r} does not exist. Check the name and the folder.") from None
    except (OSError, ValueError) as error:
        raise InputError(
            f"{str(path)!r} cannot be read ({_reason(error)}). Give a file that you may open."
        ) from None


def read_text(path: Path, code_page: str | None = None) -> str:
    """UTF-8, UTF-16 or UTF-32 as the file shows, or else `code_page`, which is never guessed."""
    data = read_bytes(path)
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "")
    if not encoding and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    for candidate in filter(None, (encoding or "utf-8-sig", code_page)):
        try:
            return data.decode(candidate).replace("\r\n", "\n").replace("\r", "\n")
        except UnicodeDecodeError as error:
            line = data.count(b"\n", 0, error.start) + 1
    raise InputError(
        f"{path}: line {line} is not Unicode text. Save the file with the encoding UTF-8."
    )


def check_destination(directory: Path, names: Iterable[str], inputs: Collection[Path]) -> None:
    """Refuse a place where writing `names` is sure to fail, or would overwrite an input."""
    try:
        nearest = next(folder for folder in (directory, *directory.parents) if folder.exists())
        if not nearest.is_dir():
            raise InputError(f"{nearest} is a file, not a folder. Choose another output folder.")
        tempfile.TemporaryFile(dir=nearest).close()
        for target in (directory / name for name in names):
            if target.is_dir():
                raise InputError(f"{target} is a folder. Move it, or choose another output folder.")
            if target.exists() and any(p.exists() and target.samefile(p) for p in inputs):
                raise InputError(
                    f"{target} is an input of this job and would be overwritten. "
                    "Choose another output folder."
                )
    except OSError as error:
        raise _cannot_write(directory, error) from None


def write_all(
    directory: Path,
    names: Collection[str],
    write: Callable[[Path], object],
    inputs: Collection[Path],
) -> None:
    """Write every file or none: each is made aside, and all are moved into place at the end."""
    check_destination(directory, names, inputs)
    try:
        directory.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".strutwork-", dir=directory) as staging:
            for name in names:
                write(Path(staging, name))
            _swap_in(Path(staging), directory, names)
    except OSError as error:
        raise _cannot_write(directory, error) from None


def _swap_in(staging: Path, directory: Path, names: Collection[str]) -> None:
    # A file open in CAD or a spreadsheet cannot be replaced on Windows, so be ready to undo.
    moves = [(directory / n, staging / f"earlier-{n}") for n in names if (directory / n).exists()]
    moves += [(staging / name, directory / name) for name in names]
    done = []
    try:
        for source, target in moves:
            done.append((source, target))
            source.replace(target)
    except BaseException:
        for source, target in reversed(done):
            if not source.exists():
                with suppress(OSError):
                    target.replace(source)
        raise


def _cannot_write(directory: Path, error: OSError) -> InputError:
    return InputError(
        f"cannot write to {directory} ({_reason(error)}). "
        "Close any of its files that are open, or choose another output folder."
    )


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
