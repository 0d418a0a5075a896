"""Writing a site to a folder or a zip. An earlier site stays whole until the new one is."""

import io
import json
import os
import shutil
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import psutil

from mlgcp.graphs.errors import InputError

MANIFEST = "mlgcp-site.json"
_FORMAT = "mlgcp-site"

FileContents = Iterable[tuple[str, bytes]]


def write_folder(folder: Path, files: FileContents) -> int:
    """Builds the site beside the folder and then swaps it in. Returns its size in bytes."""
    folder = folder.resolve()
    draft = _beside(folder, f"draft-{os.getpid()}")
    try:
        _tidy_after_a_kill(folder)
        _check_replaceable(folder)
        size = 0
        for path, content in _with_manifest(files):
            (draft / path).parent.mkdir(parents=True, exist_ok=True)
            size += (draft / path).write_bytes(content)
        _check_replaceable(folder)  # Somebody may have put a file there in the meantime.
        _swap(draft, folder)
    except OSError as error:
        raise InputError(f"cannot write the site {folder}: {error.strerror or error}") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    return size


def as_zip(files: FileContents) -> bytes:
    """Returns a zip that unpacks to the folder `mlgcp-site`."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, data in _with_manifest(files):
            archive.writestr(f"{_FORMAT}/{path}", data)
    return content.getvalue()


def _with_manifest(files: FileContents) -> Iterator[tuple[str, bytes]]:
    """Yields the files, and then the list of them by which a later publish knows the folder as ours."""
    paths = [MANIFEST, ".nojekyll"]
    for path, content in files:
        paths.append(path)
        yield path, content
    yield ".nojekyll", b""  # GitHub Pages then serves the files as they are.
    yield MANIFEST, json.dumps({"format": _FORMAT, "files": sorted(paths)}, indent=0).encode()


def _check_replaceable(folder: Path) -> None:
    """Raises `InputError` unless the folder is missing, is empty, or holds only the files of an earlier site."""
    if not folder.exists():
        return
    if not folder.is_dir():
        raise InputError(f"{folder} is a file; name a folder for the site")
    ours = listed_files(folder)
    ours |= {str(parent) for path in ours for parent in Path(path).parents}
    found = (str(path.relative_to(folder)) for path in folder.rglob("*"))
    foreign = next((path for path in found if path not in ours), None)
    if foreign is not None:
        raise InputError(
            f"{folder} holds {foreign}, which is not part of a site that mlgcp published. "
            "Nothing was changed: name a new or empty folder"
        )


def listed_files(folder: Path) -> set[str]:
    """Returns the paths of the files of the site in this folder. There are none if it holds no site."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        return {str(path) for path in manifest["files"]} if manifest["format"] == _FORMAT else set()
    except (OSError, ValueError, KeyError, TypeError):
        return set()


def _swap(draft: Path, folder: Path) -> None:
    earlier = _beside(folder, "earlier")
    try:
        if folder.exists():
            shutil.copymode(folder, draft)
            folder.rename(earlier)
        draft.rename(folder)
    finally:
        _settle_earlier_site(folder)


def _settle_earlier_site(folder: Path) -> None:
    """Deletes the earlier site that a swap moved aside, or puts it back if the new one did not arrive."""
    earlier = _beside(folder, "earlier")
    if not earlier.exists():
        return
    if folder.exists():
        shutil.rmtree(earlier)
    else:
        earlier.rename(folder)


def _tidy_after_a_kill(folder: Path) -> None:
    _settle_earlier_site(folder)
    if not folder.parent.is_dir():
        return
    prefix = _beside(folder, "draft-").name
    for draft in folder.parent.iterdir():
        process = draft.name.removeprefix(prefix)
        if draft.name.startswith(prefix) and process.isdecimal() and not psutil.pid_exists(int(process)):
            shutil.rmtree(draft, ignore_errors=True)


def _beside(folder: Path, what: str) -> Path:
    return folder.parent / f".{folder.name}.mlgcp-{what}"
