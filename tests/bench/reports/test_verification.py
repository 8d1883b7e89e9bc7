import io
import json
import re
import shutil
import subprocess

import pytest
from pyhanko.pdf_utils.generic import TextStringObject
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pypdf import PdfReader

from bench.display.style import Style
from bench.reports.evidence import Attachment
from bench.reports.pages.typeset import Document, typeset
from bench.reports.signing import signature
from bench.reports.signing.keys import create_key, unlock
from bench.reports.signing.trust import distrust
from bench.reports.verification import verify_report
from tests.tampering import tamper


def problem(pdf):
    return " ".join(verify_report(pdf).problems)


def with_data_changed(lab, name, change):
    """What a dishonest holder of a trusted key could make: a soundly signed file with doctored data."""
    files = {name: content.decode() for name, (content,) in PdfReader(io.BytesIO(lab.pdf)).attachments.items()}
    files[name] = change(files[name])
    attached = [Attachment(name, "text/plain", name, text.encode()) for name, text in files.items()]
    blank = Document("Lab", "", None, "Report", "", "", "", [], [], [], [], [], "")
    return signature.sign_pdf(typeset(blank, attached, Style()), lab.key, "Test")


def test_a_report_verifies_with_no_store_and_no_config(lab, irribench, tmp_path):
    shutil.rmtree(tmp_path / "data")
    lab.config.path.unlink()
    outcome = irribench("verify", "issued.pdf")
    assert (outcome.status, outcome.err) == (0, "")
    assert "Test Signatory: trusted" in outcome.out
    assert "SIMULATED, NOT A CERTIFICATE" in outcome.out
    assert "and 3 values from the raw readings" in outcome.out
    assert not (tmp_path / "data").exists()

    distrust("Test Signatory")
    outcome = irribench("verify", "issued.pdf", "--json")
    assert outcome.status == 1
    assert "keys trust" in outcome.out + outcome.err
    assert [outcome.json[key] for key in ("verified", "trusted", "reproduced")] == [False, False, True]


@pytest.mark.skipif(not shutil.which("pdfsig"), reason="pdfsig (poppler-utils) is not installed")
def test_pdfsig_accepts_the_signature(lab):
    told = subprocess.run(
        ["pdfsig", "-nocert", lab.config.folder / "issued.pdf"], capture_output=True, text=True
    ).stdout
    for expected in ("Signature is Valid", "Total document signed", "ETSI.CAdES.detached", "Test Signatory"):
        assert expected in told


def test_a_changed_byte_is_caught_wherever_it_is(lab):
    start, end = re.search(rb"/Contents <(3082[0-9A-F]+)>", lab.pdf).span(1)
    places = [*range(0, len(lab.pdf), len(lab.pdf) // 12), *range(start + 50, end, 700), end - 1, len(lab.pdf) - 1]
    for place in places:
        changed = bytearray(lab.pdf)
        changed[place] = ord("1") if changed[place] != ord("1") else ord("2")
        assert not verify_report(bytes(changed)).reproduced, place


def test_anything_appended_is_caught(lab):
    writer, revised = IncrementalPdfFileWriter(io.BytesIO(lab.pdf)), io.BytesIO()
    writer.root["/Lang"] = TextStringObject("pt")
    writer.update_root()
    writer.write(revised)
    assert "does not cover the whole file" in problem(revised.getvalue())
    assert "does not cover the whole file" in problem(lab.pdf + b"\n")


def test_a_stranger_with_the_signers_name_is_caught(lab, tmp_path, monkeypatch):
    with monkeypatch.context() as elsewhere:
        elsewhere.setenv("IRRIBENCH_HOME", str(tmp_path / "stranger"))
        stranger = unlock(create_key("Test Signatory", "other"), "other")
    unsigned = lab.pdf[: lab.pdf.index(b"%%EOF") + 5]
    found = problem(signature.sign_pdf(unsigned, stranger, "Test"))
    assert "re-signed" in found
    assert "is not trusted" in found
    assert "keys trust" not in found

    details = signature.signers.PdfSignatureMetadata
    monkeypatch.setattr(
        signature.signers, "PdfSignatureMetadata", lambda **given: details(**given | {"field_name": "2"})
    )
    assert "signed again" in problem(signature.sign_pdf(lab.pdf, stranger, "Test"))


def raise_exponent(text):
    return json.dumps(json.loads(text) | {"x": json.loads(text)["x"] + 0.0001})


def raise_pressures(columns):
    pattern = r"(?m)^([\d.]+,manometer.pressure),([\d.]+),([\d.]+)"
    return lambda text: re.sub(
        pattern, lambda row: f"{row[1]},{float(row[2]) + (columns == 2)},{float(row[3]) + 1}", text
    )


@pytest.mark.parametrize(
    ("name", "change", "sentence"),
    [
        ("results.json", raise_exponent, "results.x is stated as"),
        ("results.json", lambda _: "{}", "states no results"),
        ("readings.csv", raise_pressures(2), "does not follow from the raw readings"),
        ("readings.csv", raise_pressures(1), "as corrected by the calibration"),
        ("report.json", lambda text: text.replace('"certified": false', '"certified": true'), "cannot be one"),
        ("report.json", lambda text: text.replace('"format": 1', '"format": 2'), "Upgrade irribench"),
        ("report.json", lambda text: re.sub('"SIM[^"]+"', "null", text), "a draft that someone signed"),
        ("run.json", lambda text: text.replace('"evaluation": "emitter"', '"evaluation": "os"'), "no evaluation named"),
        ("run.json", lambda _: "[1]", "cannot be evaluated"),
    ],
)
def test_doctored_data_under_a_sound_signature_is_caught(lab, name, change, sentence):
    assert sentence in problem(with_data_changed(lab, name, change))


def test_the_attached_script_is_never_run(lab, tmp_path):
    def plant(text):
        records = json.loads(text)
        records[1]["body"]["script"] = f"open({str(tmp_path / 'ran')!r}, 'w')"
        return json.dumps(records)

    assert problem(with_data_changed(lab, "run.json", plant)) == ""
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("content", [b"", b"pressure,flow\n", b"%PDF-1.7\n" + bytes(range(256))])
def test_junk_gets_one_sentence(irribench, tmp_path, content):
    (tmp_path / "junk.pdf").write_bytes(content)
    outcome = irribench("verify", "junk.pdf")
    assert (outcome.status, outcome.err.count("\n")) == (1, 1)


def test_an_edited_reading_is_named_in_the_store(lab, irribench):
    assert irribench("verify", "--json").json["reports"] == 1
    tamper(lab.config.store_path, "UPDATE records SET body = replace(body, '1', '2') WHERE kind = 'readings'")
    outcome = irribench("verify")
    assert outcome.status == 1
    assert re.search(r"Record \d+ \(readings of S1, .*\) was changed", outcome.err)


def test_a_rebuilt_chain_is_exposed_by_the_head_that_a_kept_report_carries(lab, irribench):
    tamper(lab.config.store_path, "UPDATE records SET body = replace(body, 'Technician', 'Another')", reseal=True)
    outcome = irribench("verify")
    assert outcome.status == 1
    assert "it was rewritten" in outcome.err


def test_a_store_cut_back_to_before_a_report_is_exposed_by_a_copy_of_it(lab, irribench):
    tamper(lab.config.store_path, "DELETE FROM records WHERE kind LIKE 'report%'", reseal=True)
    assert irribench("verify").status == 0
    outcome = irribench("verify", "issued.pdf", "--store")
    assert outcome.status == 1
    assert "does not hold report" in outcome.err
