"""A folder of finished chunks, and of the fingerprints of the inputs that they came from."""

import hashlib
import json
import os
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError
from .._files import atomic_write
from ._fields import Fields
from ._job import Job

_FORMAT = 1
# Part of each chunk's stamp. It rises whenever the same inputs give other results, so that the
# chunks of an earlier version are computed anew and never mixed with the new ones.
_METHOD = 3
_MANIFEST = "life-map.json"


class Checkpoint:
    """Opens the folder or starts it. A run that is resumed keeps its first ``chunk_size``."""

    def __init__(
        self, folder: str | os.PathLike[str], inputs: Mapping[str, str], chunk_size: int
    ) -> None:
        self._folder = Path(folder).expanduser()
        if self._folder.exists() and not self._folder.is_dir():
            raise InputError(f"{self._folder} is a file, but a checkpoint is a folder.")
        manifest = self._folder / _MANIFEST
        if manifest.exists():
            self.chunk_size = self._resume(manifest, inputs)
        else:
            self.chunk_size = chunk_size
            self._folder.mkdir(parents=True, exist_ok=True)
            contents = {"format": _FORMAT, "chunk_size": chunk_size, "inputs": inputs}
            with atomic_write(manifest) as draft:
                draft.write_text(json.dumps(contents, indent=1), encoding="utf-8", newline="\n")
        self._stamp = digest(repr((_FORMAT, _METHOD, self.chunk_size, inputs)))

    def read(self, start: int, row_type: np.dtype[np.void]) -> NDArray[np.void] | None:
        """The chunk that begins at this node, or None if it is missing, damaged or foreign."""
        try:
            with self._path(start).open("rb") as file, np.load(file) as stored:
                if stored["stamp"] == f"{self._stamp} {start}":
                    return np.asarray(stored["records"], row_type)
        except (OSError, ValueError, TypeError, KeyError, EOFError, zipfile.BadZipFile):
            pass
        return None

    def write(self, start: int, results: NDArray[np.void]) -> None:
        with atomic_write(self._path(start)) as draft:
            np.savez(draft, stamp=f"{self._stamp} {start}", records=results)

    def _path(self, start: int) -> Path:
        return self._folder / f"nodes-{start:09d}.npz"

    def _resume(self, manifest: Path, inputs: Mapping[str, str]) -> int:
        advice = "Name another folder, or delete this one to start afresh."
        damaged = InputError(f"{manifest} is damaged, or is no checkpoint's. {advice}")
        try:
            stored = json.loads(manifest.read_text(encoding="utf-8-sig"))
            version = stored["format"]
            if version == _FORMAT:
                size = stored["chunk_size"]
                before = stored["inputs"]
                changed = [
                    name for name in {**inputs, **before} if before.get(name) != inputs.get(name)
                ]
        except (ValueError, TypeError, KeyError, AttributeError):
            raise damaged from None
        if version != _FORMAT:
            raise InputError(
                f"The checkpoint {self._folder} has format {version!r}, but this version of "
                f"backstress reads format {_FORMAT}. {advice}"
            )
        if not isinstance(size, int) or size < 1:
            raise damaged
        if changed:
            raise InputError(
                f"The checkpoint {self._folder} was made from other inputs. It differs in: "
                f"{', '.join(changed)}. {advice}"
            )
        return size


def fingerprints(job: Job, fields: Fields) -> dict[str, str]:
    settings = {
        "material": job.material,
        "model": job.model,
        "rule": job.rule,
        "tol": job.tol,
        "periodic": job.periodic,
    }
    # Left out unless asked for, as in the checkpoints from before there were these options.
    settings |= {
        name: value for name in ("screen", "exhaustive", "method") if (value := getattr(job, name))
    }
    arrays = {"channels": job.channels[None], **vars(fields)}
    return {name: digest(repr(value)) for name, value in settings.items()} | {
        name: _array_digest(values) for name, values in arrays.items()
    }


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()


def _array_digest(values: NDArray[Any]) -> str:
    hashed = hashlib.sha256(repr(values.shape).encode())
    for layer in values:
        hashed.update(np.ascontiguousarray(layer, dtype="<f8").tobytes())
    return hashed.hexdigest()
