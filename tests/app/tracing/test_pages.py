"""Any file that is offered as a datasheet opens, or is refused with its cause."""

import io

import numpy as np
import pytest
from pypdf import PdfWriter

from bergeron.app.tracing.pages import open_datasheet
from bergeron.solver import CaseError


def pdf(pages=1, size=(595, 842), password=None):
    writer, buffer = PdfWriter(), io.BytesIO()
    for _ in range(pages):
        writer.add_blank_page(*size)
    if password is not None:
        writer.encrypt(password, "owner", algorithm="RC4-128")
    writer.write(buffer)
    return buffer.getvalue()


REFUSED = {
    "empty": (b"", "empty"),
    "text": (b"<html>Not found</html>", "no_picture"),
    "cut short": (pdf()[:150], "damaged"),
    "no pages": (pdf(0), "damaged"),
    "password": (pdf(password="secret"), "locked"),
    "huge picture": (b"P4 20000 20000\n\0", "huge"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_file_that_cannot_be_shown_is_refused_with_its_cause(name, tmp_path):
    content, cause = REFUSED[name]
    (path := tmp_path / "sheet.pdf").write_bytes(content)
    with pytest.raises(CaseError) as refusal:
        open_datasheet(path).picture(0, 0, None)
    assert refusal.value.message.id == f"tracing.{cause}"


@pytest.mark.parametrize(
    "options", [{"pages": 500}, {"size": (1e6, 2e6)}, {"size": (14400, 3)}, {"password": ""}]
)
def test_long_huge_and_protected_pdfs_are_drawn_at_a_bounded_size(options, tmp_path):
    (path := tmp_path / "sheet.png").write_bytes(pdf(**options))
    sheet = open_datasheet(path)
    assert sheet.count == options.get("pages", 1)
    assert sheet.picture(sheet.count - 1, 1, None).corners.max() == pytest.approx(2400, abs=1)


def test_a_crop_of_a_turned_page_keeps_its_place(tmp_path):
    (path := tmp_path / "sheet.pdf").write_bytes(pdf())
    crop = np.array([(1900, 100), (2300, 400)])
    assert open_datasheet(path).picture(0, 1, crop).corners == pytest.approx(crop, abs=0.5)
