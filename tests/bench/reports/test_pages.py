import io
import json
from dataclasses import replace

import pytest
from PIL import Image
from pypdf import PdfReader

from analysis.errors import InputError
from bench.display.points import point_title
from bench.display.style import Style
from bench.reports.draft import gather
from bench.reports.pages.frame import compose
from bench.reports.pages.limits import limits_section
from bench.reports.pages.logo import read_logo
from bench.reports.pages.method import instruments_section, method_name, method_section
from bench.reports.pages.tables import PAGE_WIDTH_PT, fitted
from bench.reports.pages.typeset import typeset
from bench.store.ledger import Ledger
from protocols.record import Calibration, Job
from protocols.sections import Column, Note, Section, Table
from tests.bench.reports.labs import CUSTOMER, MARKUP, pages_of


@pytest.fixture
def contents(lab):
    with Ledger(lab.config.store_path) as ledger:
        return gather(ledger, "S1", "en")[0]


def test_every_page_has_its_marks_identifier_and_count(lab):
    pages = pages_of(lab.pdf)
    for number, page in enumerate(pages, 1):
        assert "SIMULATED · NOT A CERTIFICATE" in page
        assert "Test report No. SIM-" in page
        assert f"Page {number} of {len(pages)}" in page
        assert "DRAFT" not in page
    assert "End of the document" in pages[-1]


def test_users_text_stays_text_and_assumptions_are_marked(lab):
    text = " ".join(pages_of(lab.pdf))
    for expected in (MARKUP, CUSTOMER, "Authorised by Test Signatory", "following ISO 9261", "(assumed)"):
        assert expected.replace(" ", "") in text.replace(" ", "")


def test_a_portuguese_draft_is_marked_on_every_page(lab, irribench, tmp_path):
    assert irribench("report", "s1", "--out", "new/draft.pdf", "--lang", "pt-br").status == 0
    pages = pages_of((tmp_path / "new" / "draft.pdf").read_bytes())
    assert all("SIMULADO · RASCUNHO" in page and "Página" in page for page in pages)
    assert "9,80665 m/s² (valor presumido)" in " ".join(pages)
    outcome = irribench("verify", "new/draft.pdf")
    assert outcome.status == 1
    assert "it is a draft" in outcome.err


def test_the_signed_file_is_still_pdf_a_with_vector_plots_and_its_data(lab):
    reader = PdfReader(io.BytesIO(lab.pdf), strict=True)
    metadata = reader.root_object["/Metadata"].get_data()
    assert b"<pdfaid:part>3</pdfaid:part>" in metadata
    assert metadata in lab.pdf[: lab.pdf.index(b"%%EOF")]
    assert lab.pdf.count(b"%%EOF\n") == 2
    assert reader.root_object["/OutputIntents"]
    assert not any(page.images for page in reader.pages)
    files = {name: content for name, (content,) in reader.attachments.items()}
    assert files.keys() == {"report.json", "run.json", "readings.csv", "results.json"}
    assert json.loads(files["results.json"])["x"] == pytest.approx(0.5, abs=0.02)
    assert b"max_pressure" in lab.config.text.encode()
    assert b"max_pressure" not in files["run.json"]


def test_a_standard_is_only_followed_until_the_lab_confirms_its_limits(contents):
    def marks(record):
        return {str(label): mark for label, _, mark in limits_section(record, Style()).blocks[0].rows}

    changed = replace(contents.record, limits={"iso-9261": {"cv": 5.0}})
    assert (marks(changed)["CVf, at most"], marks(changed)["Specimens, at least"]) == ("L", "U")
    assert method_name(changed, Style()).endswith("following ISO 9261")
    confirmed = replace(contents.record, limits={"iso-9261": {"confirmed": True}})
    assert method_name(confirmed, Style()).endswith("according to ISO 9261")


def test_a_calibration_gets_a_certificate_with_no_due_date(lab, contents):
    record = replace(contents.record, evaluation="gauge_calibration")
    document = compose(replace(contents, record=record), lab.config, Style())
    assert str(document.title) == "Calibration certificate"
    assert "Due" not in [str(column.title) for column in document.sections[1].blocks[0].columns]


def test_a_certificate_names_what_was_calibrated_where_the_job_does_not(lab, contents):
    points = [replace(point, labels={"calibrating": ["manometer.pressure"]}) for point in contents.record.points]
    record = replace(contents.record, evaluation="gauge_calibration", points=points, job=Job())
    cover = compose(replace(contents, record=record), lab.config, Style("pt-BR")).cover[0].blocks[0]
    facts = {str(label): value for label, value in cover.items}
    assert facts["Item"] == "Keller Série 30"
    assert facts["Identification of the item"] == f"número de série {record.channels['manometer.pressure'].serial}"


@pytest.mark.parametrize(("traceable", "state"), [(True, "valid"), (False, "not traceable")])
def test_traceability_is_claimed_only_through_a_certified_reference(contents, traceable, state):
    calibration = Calibration("valid", "C1 (R1)", details={"traceable": traceable})
    channels = {name: replace(one, calibration=calibration) for name, one in contents.record.channels.items()}
    table, note, cylinder = instruments_section(replace(contents.record, channels=channels), Style()).blocks
    assert [str(cell) for cell in table.rows[0][1:4:2]] == ["Keller Series 30", state]
    assert ("traceable through it" in str(note.text), note.warning) == (traceable, not traceable)
    assert "No traceability is claimed" in str(cylinder.text)


def test_a_point_is_named_in_the_readers_language_and_units(contents):
    key = ("E1–E3", "rising", 150.0, 1, "E2")
    assert point_title(contents.record, key, Style("pt-BR", {"kPa": "bar"})) == "E1–E3, subida, 1,5 bar, rep. 1, E2"
    assert point_title(contents.record, (*key[:4], 150.0), Style()) == "E1–E3, rising, 150 kPa, rep. 1, 150"


def test_a_preset_is_left_out_since_its_values_may_have_been_changed(contents):
    labels = [str(label) for label, _ in method_section(contents.record, contents.results, Style()).blocks[0].items]
    assert "Standard followed" in labels
    assert "Parameter set" not in labels


def test_any_character_any_length_and_a_print_shops_logo_still_give_a_report(lab, contents, tmp_path):
    Image.new("CMYK", (40, 10)).save(tmp_path / "logo.jpg")
    everything = "".join(map(chr, [*range(0x100), *range(0x100, 0x110000, 997), 0xFEFF, 0xFFFE, 0xFFFF]))
    notes = "\n".join(f"line {number}" for number in range(120))
    sections = [Section(everything[:300], [Note(everything), Table([Column("Reason")], [[notes]])])]
    document = compose(replace(contents, sections=sections), lab.config, Style())
    pdf = typeset(replace(document, lab_name=everything[:99], logo=read_logo(tmp_path / "logo.jpg")), [], Style())
    pages = pages_of(pdf)
    assert not any("line 0" in page and "line 119" in page for page in pages)
    assert "line 119" in " ".join(pages)
    with pytest.raises(InputError, match="could not be read"):
        read_logo(lab.config.path)


@pytest.mark.parametrize(("columns", "rows"), [(2, 3), (3, 576), (10, 300), (40, 24)])
def test_a_table_of_any_shape_fits_the_page_and_loses_no_cell(columns, rows):
    cells = [[1000 * row + column for column in range(columns)] for row in range(rows)]
    pieces = list(fitted(Table([Column("Flow", "L/h")] * columns, cells), Style()))
    assert all(sum(piece["widths"]) * len(piece["panels"]) <= PAGE_WIDTH_PT + 0.01 for piece in pieces)
    shown = {cell for piece in pieces for panel in piece["panels"] for row in panel for cell in row}
    assert shown == {str(cell) for row in cells for cell in row}
