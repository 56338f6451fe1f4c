"""The pages of a datasheet, as pictures of a size that suits tracing.

A place on a page is in the pixels of a picture that was given, or for a PDF in those of its whole
page, and counts right and down from the top left corner.
"""

import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QBuffer, QRectF, Qt
from PySide6.QtGui import QImage, QImageReader, QPainter, QTransform

from ...solver.base import CaseError, Floats, Message

SUFFIXES = (".pdf", ".png", ".jpg", ".jpeg", ".bmp", ".gif", ".webp", ".tif", ".tiff")
_PAGE, _PART = 2400, 1800  # the most pixels along a side of a whole page, and of a part of one
_PDFIUM = threading.Lock()  # the library serves one thread at a time
_NEEDS_PASSWORD = 4, 5  # its error codes


@dataclass(frozen=True, eq=False)
class PagePicture:
    """A page or a part of one, on white."""

    image: QImage
    origin: Floats
    """The place on the page of its top left corner."""
    pixel: float
    """The size on the page of one of its pixels."""

    @property
    def corners(self) -> Floats:
        """The places of its top left and its bottom right corner."""
        size = np.array((self.image.width(), self.image.height()))
        return np.array((self.origin, self.origin + size * self.pixel))

    @cached_property
    def content(self) -> bytes:
        """The picture as a file: a PNG, unless a JPEG is smaller."""
        files = []
        for kind, quality in (("PNG", 70), ("JPEG", 88)):
            buffer: Any = QBuffer()
            if self.image.save(buffer, kind, quality):  # type: ignore
                files.append(bytes(buffer.data().data()))
        return min(files, key=len)


class Datasheet(Protocol):
    count: int
    """The number of pages."""

    def picture(self, page: int, turns: int, crop: Floats | None) -> PagePicture:
        """A page after some quarter turns clockwise, or its part between two corners."""
        ...


class PictureSheet:
    count = 1

    def __init__(self, image: QImage) -> None:
        self._image = image

    def picture(self, page: int, turns: int, crop: Floats | None) -> PagePicture:
        image = self._image.transformed(QTransform().rotate(90 * turns))
        if crop is not None:
            image = image.copy(QRectF(*crop[0], *(crop[1] - crop[0])).toAlignedRect())
        side, most = max(image.width(), image.height()), _PAGE if crop is None else _PART
        if side > most:
            how = Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
            image = image.scaled(most, most, *how)
        flat = white_image(image.width(), image.height())
        with QPainter(flat) as painter:
            painter.drawImage(flat.rect(), image)
        return PagePicture(flat, np.zeros(2) if crop is None else crop[0] // 1, max(side / most, 1))


class PdfSheet:
    def __init__(self, path: Path) -> None:
        self._path = path
        with self._opened() as document:
            self.count = len(document)

    def picture(self, page: int, turns: int, crop: Floats | None) -> PagePicture:
        """A part is drawn afresh, so that a small chart comes out as sharp as a large one."""
        with self._opened() as document:
            sheet = document[page]
            size = np.array(sheet.get_size())[:: -1 if turns % 2 else 1]  # in points
            point = _PAGE / size.max()
            first, last = np.array((0 * size, size * point)) if crop is None else crop
            pixel = 1.0 if crop is None else (last - first).max() / _PART
            (left, top), (right, bottom) = first / point, np.maximum(size - last / point, 0)
            margins = left, bottom, right, top
            bitmap = sheet.render(point / pixel, 90 * turns, margins, rev_byteorder=True)
            shape = bitmap.width, bitmap.height, bitmap.stride, QImage.Format.Format_RGB888
            image = QImage(bytes(bitmap.buffer), *shape).convertedTo(QImage.Format.Format_RGB32)
            bitmap.close()
        return PagePicture(image, np.ceil(first / pixel) * pixel, pixel)

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        import pypdfium2

        try:
            with _PDFIUM, closing(pypdfium2.PdfDocument(self._path)) as document:
                yield document
        except (pypdfium2.PdfiumError, OSError, ValueError) as error:
            is_locked = getattr(error, "err_code", None) in _NEEDS_PASSWORD
            name = str(self._path)
            message = Message("tracing.locked" if is_locked else "tracing.damaged", path=name)
            raise CaseError(message) from None


def open_datasheet(path: Path) -> Datasheet:
    """Open a PDF or a picture, whichever the file's content shows it to be."""
    name = str(path)
    try:
        with path.open("rb") as file:
            start = file.read(1024)
    except OSError as error:
        raise CaseError(Message("tracing.unreadable", path=name, cause=error.strerror)) from None
    if not start:
        raise CaseError(Message("tracing.empty", path=name))
    if b"%PDF" in start:
        return PdfSheet(path)
    reader = QImageReader(name)
    reader.setAutoTransform(True)
    reader.setDecideFormatFromContent(True)
    size = reader.size()
    if (image := reader.read()).isNull():
        is_huge = 4 * size.width() * size.height() > reader.allocationLimit() * 2**20
        raise CaseError(Message("tracing.huge" if is_huge else "tracing.no_picture", path=name))
    return PictureSheet(image)


def white_image(width: int, height: int) -> QImage:
    image = QImage(max(width, 1), max(height, 1), QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    return image


def colours_of(image: QImage) -> NDArray[np.uint8]:
    """An image's pixels, indexed by row, column and red, green or blue."""
    plain = image.convertedTo(QImage.Format.Format_RGBX8888)
    pixels = np.frombuffer(plain.constBits(), np.uint8).reshape(plain.height(), plain.width(), 4)
    return pixels[..., :3].copy()
