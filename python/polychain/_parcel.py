"""A model and its imports, carried to a machine that cannot see their files, and the way back.

Only running a script shows which files it needs. So the client does that, and sends its nodes.
"""

import contextlib
import os
import re
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from . import _core
from ._core import BatchOptions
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
    materials: bytes = b""  # Those of an OBJ file, which then lacks the line that names them.


def failed(record: BatchRecord, cause: str) -> BatchRecord:
    prefix = f"{record.input}:"
    error = cause if cause.startswith(prefix) else f"{prefix} {cause}"
    return replace(record, status="failed", error=error)


def evaluate_parcel(load: Load, options: BatchOptions) -> Reply:
    """The worker's part: a batch of one, in a folder of its own."""
    with tempfile.TemporaryDirectory(prefix="polychain-") as folder:
        for name, content in load.files.items():
            _core._write_file(Path(folder, name), content)
        options = _core._options_on_worker(options, folder)
        (record,) = _core.run_batch([Path(folder, load.model)], Path(folder, "out"), options)
        if record.output is None or record.status != "written":
            return Reply(record, b"")
        output, library = record.output.read_bytes(), record.output.with_suffix(".mtl")
        if not library.exists():
            return Reply(record, output)
        return Reply(record, output.partition(b"\n")[2], library.read_bytes())


class Parcel:
    """The client's part. Raises FileError if the model cannot be read, or would be replaced."""

    def __init__(
        self, record: BatchRecord, output: Path, options: BatchOptions, libraries: _core._Libraries
    ) -> None:
        self.record = record  # It gains the messages of a script, and its error.
        self._output = output
        self._options = options
        self._states: dict[str | os.PathLike[str], str] = {}
        self._paths: dict[str, Path] = {}
        self._places: list[str] = []
        self._unreadable: dict[Path, str] = {}
        model = record.input
        is_script = model.suffix.lower() == ".scad"
        name = self._enter(model, ".csg" if is_script else model.suffix)
        content = self._run_script(libraries) if is_script else _core._read_file(model)
        self.load = Load(name, {name: content})
        if name.lower().endswith(".csg"):
            # The worker finds the same fault, and reports it with the rest of the record.
            with contextlib.suppress(InputError, LimitError):
                self._add_imports(*_core._scan_imports(model, content, options.limits))
        for name in [name for name in self.load.files if name.lower().endswith(".obj")]:
            self._add_materials(name)

    def deliver(self, reply: Reply, journal: _core._Journal) -> BatchRecord:
        """Writes the output, and returns the record as a local batch would have it."""
        remote, own = reply.record, self.record
        if remote.status == "written":
            _core._make_folder(self._output.parent)
            _core._write_file(self._output, reply.output, reply.materials)
            journal.add(own.input, self._output, self._states, own.parameter_set)
        return replace(
            remote,
            input=own.input,
            output=self._output,
            error=self._localised(remote.error, remote),
            warnings=own.warnings + [self._localised(text, remote) for text in remote.warnings],
            parameter_set=own.parameter_set,
            echoes=own.echoes,
        )

    def _run_script(self, libraries: _core._Libraries) -> bytes:
        own = self.record
        text: bytes
        ran, text, self._places, states = _core._run_script(
            own.input, own.parameter_set, self._options, libraries
        )
        self.record = replace(own, error=ran.error, warnings=ran.warnings, echoes=ran.echoes)
        for path, state in states.items():
            self._require_other_than_output(path)
            self._states.setdefault(path, state)
        return text

    def _require_other_than_output(self, path: Path) -> None:
        if os.path.exists(path) and os.path.exists(self._output) and path.samefile(self._output):
            raise FileError(f"the output would replace {path}")

    def _enter(self, path: Path, suffix: str) -> str:
        """Notes a file that is about to be read, and returns its name on the worker."""
        self._require_other_than_output(path)
        self._states.setdefault(path.absolute(), _core._state_of(path))
        name = f"{len(self._paths)}{suffix if suffix[1:].isalnum() else ''}"
        self._paths[name] = path
        return name

    def _add_imports(self, text: bytes, imports: list[tuple[bytes, Path]]) -> None:
        """Imports may lie anywhere, so the model is rewritten to find them beside itself."""
        renamed = {}
        for literal, path in dict(imports).items():
            name = self._enter(path, path.suffix)
            # The padding keeps the columns in messages.
            renamed[literal] = os.fsencode(f'"{name}"').ljust(len(literal))
            try:
                self.load.files[name] = _core._read_import(path, self._options)
            except FileError as error:
                self._unreadable[path] = str(error)  # An error only if the model comes to need it.
        if renamed:
            literals = b"|".join(map(re.escape, renamed))
            self.load.files[self.load.model] = re.sub(literals, lambda m: renamed[m[0]], text)

    def _add_materials(self, obj: str) -> None:
        """Sends the libraries that an OBJ file names. As at home, it can do without any of them."""

        def renamed(line: re.Match[bytes]) -> bytes:
            folder, listed = self._paths[obj].parent, os.fsdecode(line[1].strip())
            words = [listed] if os.path.isfile(folder / listed) else listed.split()
            names = []
            for word in words:
                if not os.path.isabs(word) and os.path.isfile(folder / word):
                    with contextlib.suppress(FileError):
                        names.append(self._enter(folder / word, ".mtl"))
                        self.load.files[names[-1]] = _core._read_import(
                            folder / word, self._options
                        )
            return os.fsencode(" ".join(["mtllib", *names]))

        pattern = rb"(?im)^[ \t]*mtllib[ \t]([^#\r\n]*)"
        self.load.files[obj] = re.sub(pattern, renamed, self.load.files[obj])

    def _localised(self, message: str, remote: BatchRecord) -> str:
        message = (
            message.replace(str(remote.output), str(self._output)) if remote.output else message
        )
        if self._places:
            line = re.escape(str(remote.input)) + r":(\d+):\d+"
            message = re.sub(line, lambda match: self._places[int(match[1]) - 1], message)
        for name in sorted(self._paths, key=len, reverse=True):
            message = message.replace(str(remote.input.parent / name), str(self._paths[name]))
        for path, cause in self._unreadable.items():
            place, found, _ = message.partition(f"{path}: cannot read the file")
            if found:
                return place + cause
        return message
