import zipfile

import pytest
from said import part, refused

from bergeron.solver.readers import PUMP_CURVE, Choices, interpret, read_sheets

CURVE = [["Q (L/s)", "H (m)"], [0, 50], [1.125, 40]]


def write_zip(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def write_ods(path, sheets):
    def cell(value):
        if isinstance(value, str):
            kind, text = 'office:value-type="string"', f"<text:p>{value}</text:p>"
        else:
            kind, text = f'office:value-type="float" office:value="{value}"', ""
        return f"<table:table-cell {kind}>{text}</table:table-cell>"

    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        + "</table:table>"
        for name, rows in sheets.items()
    )
    return write_zip(
        path,
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content>{tables}</office:document-content>",
        },
    )


def write_xlsx(path, addresses):
    """One sheet, with a 1 at each address."""
    cells = "".join(f'<row><c r="{address}"><v>1</v></c></row>' for address in addresses)
    relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = '<Relationships><Relationship Id="a" Type="{}/{}" Target="{}"/></Relationships>'.format
    return write_zip(
        path,
        {
            "_rels/.rels": link(relations, "officeDocument", "xl/workbook.xml"),
            "xl/_rels/workbook.xml.rels": link(relations, "worksheet", "worksheets/a.xml"),
            "xl/workbook.xml": f'<workbook xmlns:r="{relations}"><sheets>'
            '<sheet name="A" r:id="a"/></sheets></workbook>',
            "xl/worksheets/a.xml": f"<worksheet><sheetData>{cells}</sheetData></worksheet>",
        },
    )


def read(path, **choices):
    return interpret(read_sheets(path), PUMP_CURVE, Choices(**choices)).imported()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850"])
def test_text_reads_in_any_usual_encoding_and_under_any_suffix(tmp_path, encoding):
    path = tmp_path / "pump.xls"
    path.write_bytes("Débit (m³/h);Förderhöhe (m)\r\n0;50\r\n1,5;40\r\n".encode(encoding))
    assert (read(path).units, read(path).numbers[1, 0]) == (("m3/h", "m"), 1.5)


def test_the_only_sheet_with_a_curve_is_taken(tmp_path):
    path = write_ods(tmp_path / "a.ods", {"Prices": [[1, 2], [3, 4]], "Pump": CURVE})
    assert read(path).numbers.tolist() == CURVE[1:]


def test_two_sheets_with_curves_are_a_question(tmp_path):
    path = write_ods(tmp_path / "a.ods", {"Slow": CURVE, "Fast": [*CURVE, [2, 30]]})
    with refused("table.which_sheet") as caught:
        read(path)
    assert part(caught.value, "table.which_sheet")["sheets"] == ("Slow", "Fast")
    assert part(caught.value, "table.ask")["option"] == "--sheet"
    assert [len(read(path, sheet=name).numbers) for name in ("1", "fast")] == [2, 3]
    with refused("error.did_you_mean"):
        read(path, sheet="Fats")


def test_cells_keep_their_addresses(tmp_path):
    (sheet,) = read_sheets(write_xlsx(tmp_path / "a.xlsx", ["B2"]))
    assert sheet.rows == [["", ""], ["", 1]]


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda path: write_xlsx(path, ["A1", "XFD1048576"]), "sparse"),
        (lambda path: write_xlsx(path, ["XFD1048576"]), "sparse"),
        (lambda path: write_zip(path, {"content.xml": b" " * 50_000_000}), "unreadable"),
        (lambda path: path.write_text("1,2\n" * 1_000_000), "too_large"),
        (lambda path: path.write_text("1," * 4_000_000), "too_large"),
        (lambda path: path.write_text("1 " * 4_000_000), "too_large"),
        (lambda path: path.write_bytes(b"PK\x03\x04 cut short"), "unreadable"),
        (lambda path: path.write_bytes(b"\xd0\xcf\x11\xe0 cut short"), "unreadable"),
    ],
)
def test_a_huge_or_damaged_file_is_refused(tmp_path, write, cause):
    write(tmp_path / "file")
    with refused(f"table.{cause}"):
        read(tmp_path / "file")


def test_a_far_cell_is_refused_from_the_dimensions_alone(tmp_path):
    with refused("table.sparse"):
        read(write_xlsx(tmp_path / "a.xlsx", ["A1", "AZ1000000"]))
    cell = '<table:table-cell office:value-type="float" office:value="1"/>'
    gap = (
        '<table:table-row table:number-rows-repeated="900000"><table:table-cell/></table:table-row>'
    )
    content = f"<table:table>{gap}<table:table-row>{cell}</table:table-row></table:table>"
    with refused("table.sparse"):
        read(write_zip(tmp_path / "a.ods", {"content.xml": content}))
