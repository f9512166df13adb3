"""The draft of files that are made in a hidden folder beside their destination."""

import os
import shutil
import uuid
from pathlib import Path

from ....npaco.progress import Feedback
from ...host.translation import tr
from ..addresses import Address, Medium
from ..places import dataset_files
from .draft import Draft

_DISK_BLOCK = 4096


class FolderDraft(Draft):
    """Files that are written to `draft_path` in a hidden folder, and then moved into place.

    The files that they replace are moved into that folder, from where they can be restored. This
    class serves for an HTML report, and its subclasses for layers. A stream has no folder, so it is
    written directly.
    """

    def __init__(self, name: str, address: Address, feedback: Feedback) -> None:
        super().__init__(name, address, feedback)
        self.is_written_aside = address.medium is Medium.FILE
        self.destination = Path(os.path.realpath(address.uri))
        self._folder = self.destination.with_name(f".npaco-{uuid.uuid4().hex[:8]}")
        self._new_folder = self._folder / "new"
        self._moves_to_undo: list[tuple[Path, Path]] = []
        self.draft_path = address.uri
        if self.is_written_aside:
            self.draft_path = str(self._new_folder / self.destination.name)
            self.check_destination()
            self._folder.mkdir()
            self._new_folder.mkdir()

    def check_destination(self) -> None:
        """Raises OSError if it is plain already that the destination cannot be replaced."""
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
        if not self.is_written_aside:
            return
        drafts = sorted(self._new_folder.iterdir())
        for draft in drafts:
            _require_room_after(draft)
        targets = [self.destination.with_name(draft.name) for draft in drafts]
        for old_file in dict.fromkeys([*dataset_files(self.destination), *targets]):
            if old_file.exists():
                self._move(old_file, self._backup_of(old_file))
        for draft, target in zip(drafts, targets, strict=True):
            backup = self._backup_of(target)
            if backup.exists():
                shutil.copymode(backup, draft)
            self._move(draft, target)

    def make_final(self) -> None:
        self._moves_to_undo.clear()

    def clean_up(self) -> None:
        # If this fails, the folder stays, as it holds the old files.
        while self._moves_to_undo:
            source, target = self._moves_to_undo.pop()
            target.replace(source)
        shutil.rmtree(self._folder, ignore_errors=True)

    def _backup_of(self, path: Path) -> Path:
        return self._folder / f"old-{path.name}"

    def _move(self, source: Path, target: Path) -> None:
        source.replace(target)
        self._moves_to_undo.append((source, target))


def _require_room_after(path: Path) -> None:
    """Raises OSError unless the file could have grown by another block.

    Several of GDAL's drivers do not report a full disk, and a file cut short may still open.
    """
    if path.is_file():
        with path.open("r+b") as file:
            size = file.seek(0, os.SEEK_END)
            file.write(bytes(_DISK_BLOCK))
            file.flush()
            file.truncate(size)
            os.fsync(file.fileno())
