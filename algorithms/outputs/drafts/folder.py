"""Files that are made in a hidden folder beside their destination, and then renamed."""

import os
import shutil
import uuid
from pathlib import Path

from ....npaco.progress import Feedback
from ...host.translation import tr
from ..addresses import Address, Medium
from ..places import files_of
from .draft import Draft


class FolderDraft(Draft):
    """On its own, it stages a page."""

    def __init__(self, name: str, address: Address, feedback: Feedback) -> None:
        super().__init__(name, address, feedback)
        self._moves: list[tuple[Path, Path]] = []
        self.is_staged = address.medium is Medium.FILE
        self.destination = Path(os.path.realpath(address.uri))
        self._folder = self.destination.with_name(f".npaco-{uuid.uuid4().hex[:8]}")
        self.draft = (
            str(self._folder / "new" / self.destination.name) if self.is_staged else address.uri
        )
        if self.is_staged:
            self.check_destination()
            self._folder.mkdir()
            (self._folder / "new").mkdir()

    def check_destination(self) -> None:
        path = self.destination
        if not path.parent.is_dir():
            raise OSError(tr("the folder {folder} does not exist").format(folder=path.parent))
        if path.is_dir() and path.suffix.lower() != ".gdb":
            raise OSError(tr("it is a folder"))
        if path.exists() and not os.access(path, os.W_OK):
            raise OSError(tr("it is read-only"))
        if path.exists() and not self.address.is_package:
            # Windows refuses this while another program, or a layer in QGIS, has the file open.
            path.replace(path)

    def prepare(self) -> None:
        if not self.is_staged:
            return
        drafts = sorted((self._folder / "new").iterdir())
        for draft in drafts:
            _require_room_after(draft)
        news = [self.destination.with_name(draft.name) for draft in drafts]
        for old in dict.fromkeys([*files_of(self.destination), *news]):
            if old.exists():
                self._move(old, self._folder / f"old-{old.name}")
        for draft, new in zip(drafts, news, strict=True):
            if (old := self._folder / f"old-{new.name}").exists():
                shutil.copymode(old, draft)
            self._move(draft, new)

    def settle(self) -> None:
        self._moves.clear()

    def clean_up(self) -> None:
        # If this fails, the folder stays, as it holds the old files.
        while self._moves:
            source, target = self._moves.pop()
            target.replace(source)
        shutil.rmtree(self._folder, ignore_errors=True)

    def _move(self, source: Path, target: Path) -> None:
        source.replace(target)
        self._moves.append((source, target))


def _require_room_after(path: Path) -> None:
    """Several of GDAL's drivers do not report a full disk, and a file cut short may still open."""
    if path.is_file():
        with path.open("r+b") as file:
            size = file.seek(0, os.SEEK_END)
            file.write(bytes(4096))
            file.flush()
            file.truncate(size)
            os.fsync(file.fileno())
