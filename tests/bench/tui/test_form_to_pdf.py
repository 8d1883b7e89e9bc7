"""Whole tests, from the form to the PDF, by keyboard."""

import pytest

from tests.bench.tui.technician import at_the_bench, driven, text_of

DIVERTER = '[instruments]\nvalves = { model = "relay", bus = "main", address = 4 }\n[roles]\ndiverter = "valves.relay1"'


@driven
async def test_a_nozzle_test_ends_in_a_signed_report_and_offers_the_next_specimen(tmp_path):
    async with at_the_bench(tmp_path, "[sim.specimen]\ncd = 0.9") as technician:
        item = "[bold]Nozzle[/] [/x]"
        await technician.start("nozzle-discharge", item=item, item_id="N-09", pressures="1bar,2bar,3bar", duration="3s")
        await technician.confirm("Mount nozzle")
        await technician.sees("COMPLETED", "made safe", item, "SIMULATED", "Cd, mean", "±", "●")
        assert technician.desk.attempt.outcome.results["cd"] == pytest.approx(0.9, rel=0.02)
        draft = text_of(await technician.write_draft())
        assert item in draft
        assert "DRAFT" in draft

        await technician.press("o")
        await technician.sees("(completed)")
        await technician.press("s")
        await technician.sees("Make a signing key")
        await technician.until(lambda: technician.page.focused)
        await technician.type("Test Signatory\nopen sesame\nopen sesame")
        await technician.sees("Test Signatory", "•" * 11)
        assert not technician.shows("sesame")
        await technician.press("enter")
        await technician.sees("Authorise and sign S1")
        await technician.fill(passphrase="wrong")
        await technician.press("enter")
        await technician.sees("does not open the key")
        await technician.fill(passphrase="open sesame")
        await technician.press("enter")
        await technician.sees("report SIM")
        signed = tmp_path / "reports" / "S1-report.pdf"
        assert "Test Signatory" in text_of(signed)
        assert b"/ByteRange" in signed.read_bytes()

        await technician.press("g")
        await technician.sees("N-10", "1bar,2bar,3bar", "3 points")


@driven
async def test_an_emitter_test_is_typed_amended_exported_and_taken_to_a_design(tmp_path):
    async with at_the_bench(tmp_path, DIVERTER) as technician:
        await technician.start("emitter-flow", specimens="4", pressures="100kPa,200kPa", duration="30s")
        await technician.confirm("Mount")
        await technician.confirm("Empty the collectors")
        await technician.sees("Read the volume", "0 of 4")
        await technician.type("20\n20,5\n19.5\n20\n")
        await technician.sees("All are read", "2.0 %")
        await technician.press("enter")
        await technician.confirm("Empty the collectors")
        await technician.sees("0 of 4")
        await technician.press("f8")
        await technician.sees("All are read")
        await technician.press("enter")
        await technician.sees("COMPLETED", "CVf")
        volumes = [point.value("volume") for point in technician.record().points_with("volume")]
        assert volumes[:4] == [20, 20.5, 19.5, 20]
        assert len(volumes) == 8

        await technician.press("o")
        await technician.sees("(completed")
        await technician.press("a")
        await technician.sees("Amend or exclude")
        await technician.type("20.500\n")
        await technician.submit(value="20,4 mL", who="Technician", reason="Misread the meniscus")
        await technician.hears("The value is amended")
        await technician.sees("(completed")
        assert "Misread the meniscus" in text_of(await technician.write_draft())
        assert technician.record().points_with("volume")[1].value("volume") == 20.4

        await technician.press("e")
        await technician.submit(file="emitters.csv")
        await technician.hears("The export is")
        assert "SIMULATED" in (tmp_path / "emitters.csv").read_text(encoding="utf-8-sig")

        await technician.press("u")
        await technician.sees("design lateral")
        await technician.press("enter")
        await technician.until(
            lambda: getattr(technician.page, "form", None) and technician.page.entry.name == "lateral"
        )
        assert technician.page.form.given == {"emitter_run": "S1"}


@driven
async def test_a_grid_is_typed_on_the_keypad_with_a_slip_an_undo_and_a_missing_can(tmp_path):
    async with at_the_bench(tmp_path) as technician:
        await technician.choose_protocol("sprinkler-grid")
        technician.page.form.unfold()
        await technician.fill(rows="3", columns="3", duration="20s", spacing="none", timings="0", indoors="yes")
        await technician.press("f9")
        await technician.until(lambda: technician.desk.attempt)

        def comes_to_the_collectors():
            prompt = technician.desk.attempt.question
            if prompt and prompt.kind != "collectors":
                technician.desk.attempt.delegate(prompt)
            return prompt and prompt.kind == "collectors"

        await technician.until(comes_to_the_collectors)
        await technician.sees("Read the volume", "0 of 9")

        await technician.type("80\n90\n85,0\n850\n")
        await technician.sees("850 among neighbours of about 85", "3 of 9")
        await technician.type("85\n70\n*75\n-95\n")
        # Of 80, 90, 85, 85, 75 and 95 the mean is 85, and the mean distance from it 5: CUC = 100 (1 - 5/85).
        await technician.sees("7 of 9", "miss", "94.1 %")
        await technician.press("enter")
        await technician.sees("2 still to read")
        await technician.type("85\n85\n")
        await technician.sees("All are read")
        await technician.press("enter")
        technician.desk.attempt.unattended = True
        await technician.sees("COMPLETED", "CUC")

        cans = {
            point.key[-1]: point.value("volume") for point in technician.record().points if "volume" in point.values
        }
        assert list(cans.values()) == [80, 90, 85, 85, 75, None, 95, 85, 85]
        assert "Full-grid" in text_of(await technician.write_draft())


@driven
async def test_a_calibration_starts_from_the_log_and_comes_back_to_it(tmp_path):
    async with at_the_bench(tmp_path) as technician:
        await technician.sees("Not calibrated: manometer.pressure")
        await technician.press("f6")
        await technician.sees("manometer.pressure", "missing")
        await technician.press("c")
        await technician.sees("Calibrate or check one or more gauges")
        await technician.fill(reference="Tester 7, certificate 12", pressures="100kPa,200kPa,300kPa", duration="2s")
        await technician.press("f9")
        await technician.sees("NEEDS YOU")
        await technician.press("a")
        await technician.sees("COMPLETED")
        assert "Tester 7, certificate 12" in text_of(await technician.write_draft())

        await technician.press("f6")
        await technician.sees("✓ valid")
        await technician.press("h")
        await technician.sees("C1", "drift of the error")
        await technician.press("escape", "down", "e")
        await technician.sees("Outside certificate of meter.flow")
        await technician.fill(
            certificate="F-1", date="2020-01-06", uncertainty="0.3%", range="0L/h:2000L/h", serial="M1"
        )
        await technician.press("f9")
        await technician.hears("C2")
