"""A model and its imports, carried to a machine that cannot see their files, and the way back."""

import contextlib
import os
import re
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from . import _core
from ._core import BatchOptions, Limits
from ._errors import FileError, InputError, LimitError
from ._values import BatchRecord


class Load(NamedTuple):
    """What goes to a worker. The files have names without folders."""

    model: str
    files: dict[str, bytes]


class Reply(NamedTuple):
    """What comes back. The record names the worker's own files."""

    record: BatchRecord
    output: bytes


def failed(record: BatchRecord, cause: str) -> BatchRecord:
    prefix = f"{record.input}:"
    error = cause if cause.startswith(prefix) else f"{prefix} {cause}"
    return replace(record, status="failed", error=error)


def evaluate_parcel(load: Load, options: BatchOptions) -> Reply:
    """The worker's part: a batch of one, in a folder of its own."""
    with tempfile.TemporaryDirectory(prefix="polychain-") as folder:
        for name, content in load.files.items():
            _core._write_file(Path(folder, name), content)
        (record,) = _core.run_batch([Path(folder, load.model)], Path(folder, "out"), options)
        if record.output is None or record.status != "written":
            return Reply(record, b"")
        return Reply(record, record.output.read_bytes())


class Parcel:
    """The client's part. Raises FileError if the model cannot be read, or would be replaced."""

    def __init__(self, model: Path, output: Path, limits: Limits) -> None:
        self._model = model
        self._output = output
        self._states: dict[str | os.PathLike[str], str] = {}
        self._paths: dict[str, Path] = {}
        self._unreadable: dict[Path, str] = {}
        self.load = Load(self._enter(model), {})
        self.load.files[self.load.model] = _core._read_file(model)
        if model.suffix.lower() == ".csg":
            # The worker finds the same fault, and reports it with the rest of the record.
            with contextlib.suppress(InputError, LimitError):
                self._add_imports(*_core._scan_imports(model, limits))

    def deliver(self, reply: Reply, journal: _core._Journal) -> BatchRecord:
        """Writes the output, and returns the record as a local batch would have it."""
        remote = reply.record
        if remote.status == "written":
            _core._make_folder(self._output.parent)
            _core._write_file(self._output, reply.output)
            journal.add(self._model, self._output, self._states)
        return replace(
            remote,
            input=self._model,
            output=self._output,
            error=self._localised(remote.error, remote),
            warnings=[self._localised(warning, remote) for warning in remote.warnings],
        )

    def _enter(self, path: Path) -> str:
        """Notes a file that is about to be read, and returns its name on the worker."""
        if os.path.exists(path) and os.path.exists(self._output) and path.samefile(self._output):
            raise FileError(f"the output would replace {path}")
        self._states[path.absolute()] = _core._state_of(path)
        name = f"{len(self._paths)}{path.suffix if path.suffix[1:].isalnum() else ''}"
        self._paths[name] = path
        return name

    def _add_imports(self, text: bytes, imports: list[tuple[bytes, Path]]) -> None:
        """Imports may lie anywhere, so the model is rewritten to find them beside itself."""
        renamed = {}
        for literal, path in dict(imports).items():
            name = self._enter(path)
            # The padding keeps the columns in messages.
            renamed[literal] = os.fsencode(f'"{name}"').ljust(len(literal))
            try:
                self.load.files[name] = _core._read_file(path)
            except FileError as error:
                self._unreadable[path] = str(error)  # An error only if the model comes to need it.
        if renamed:
            literals = b"|".join(map(re.escape, renamed))
            self.load.files[self.load.model] = re.sub(literals, lambda m: renamed[m[0]], text)

    def _localised(self, message: str, remote: BatchRecord) -> str:
        message = (
            message.replace(str(remote.output), str(self._output)) if remote.output else message
        )
        for name in sorted(self._paths, key=len, reverse=True):
            message = message.replace(str(remote.input.parent / name), str(self._paths[name]))
        for path, cause in self._unreadable.items():
            place, found, _ = message.partition(f"{path}: cannot read the file")
            if found:
                return place + cause
        return message
