from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from pytest import approx

from analysis import InputError
from bench.calibrations import in_force, log_run
from bench.calibrations.log import read_equipment, read_log, withdraw_entry
from bench.results import results_of
from bench.store.ledger import Ledger, timestamp
from protocols.record import Job, Measurement, Point
from protocols.scripts.flowmeter_calibration import FlowmeterCalibration
from tests.discharge_records import METER, record_of
from tests.twin import SMALL_BENCH, write_config

THURSDAY = datetime(2026, 3, 5, 12).astimezone()
NAMED = '[instruments.meter]\nserial = "M-1"\n'


class Lab:
    """A real bench's log, fed with flowmeter runs that are written down by hand."""

    def __init__(self, folder, config=NAMED):
        self.config = write_config(folder, config, SMALL_BENCH)
        self.ledger, self.runs = Ledger(self.config.store_path), 0

    def standing(self, days=0, simulated=False, **changes):
        channels = {METER: replace(self.config.channels[METER], **changes)}
        now = (THURSDAY + timedelta(days)).astimezone(UTC)
        return in_force(self.ledger, self.config, channels, simulated=simulated, now=now)[METER]

    def measured(self, bias_pct, days=0, purpose="calibration", simulated=False):
        calibration, raw = self.standing(days, simulated), 600 * (1 + bias_pct / 100)
        values = {
            METER: Measurement(calibration.corrected(raw), "L/h", "instrument", METER, raw),
            "time": Measurement(900, "s", "timed"),
        }
        points = []
        for number in range(1, 5):
            points += [
                Point((600, number), values, {"calibrating": [METER], "set_flow_lph": 600, "repetition": number}),
                Point((600, number, "tank"), {"volume": Measurement(150, "L", "typed")}),
            ]
        record = record_of(
            "flowmeter_calibration",
            points,
            parameters=FlowmeterCalibration.parse({"purpose": purpose, "reference": "Tank T1"}).values(),
            channels={METER: replace(self.config.channels[METER], calibration=calibration)},
            ended=timestamp(THURSDAY + timedelta(days)),
            job=Job("Technician"),
        )
        self.runs += 1
        return replace(record, run=f"R{self.runs}", simulated=simulated)

    def log(self, record):
        return " ".join(log_run(self.ledger, self.config, record, results_of(record)))

    def calibrate(self, *arguments, **named):
        return self.log(self.measured(*arguments, **named))


@pytest.fixture
def lab_with(tmp_path):
    labs = []
    yield lambda config=NAMED: labs.append(Lab(tmp_path, config)) or labs[-1]
    for lab in labs:
        lab.ledger.close()


@pytest.fixture
def lab(lab_with):
    return lab_with()


def test_a_calibration_is_logged_with_its_equipment_and_corrects(lab):
    assert lab.standing().state == "missing"
    assert "out of tolerance as found" in lab.calibrate(2)
    (entry,) = read_log(lab.ledger, simulated=False)
    assert (entry.number, entry.reference, entry.who, entry.due) == ("C1", "Tank T1", "Technician", "2027-03-05")
    assert [identity.serial for identity in read_equipment(lab.ledger, simulated=False)] == ["M-1"]
    assert (lab.standing().corrected(612), lab.standing().u_relative) == (approx(600), approx(0.001, rel=0.05))


def test_a_flowmeter_is_due_after_two_working_days_and_a_check_renews_it(lab):
    lab.calibrate(2)
    assert [lab.standing(days).state for days in (4, 5)] == ["valid", "overdue"]
    assert lab.standing(5).corrected(612) == approx(600)
    lab.calibrate(2.3, days=5, purpose="check")
    renewed = lab.standing(5)
    assert (renewed.state, renewed.due, renewed.corrected(612)) == ("valid", "2026-03-12", approx(600))


def test_a_second_calibration_is_judged_with_the_first_but_replaces_it(lab):
    lab.calibrate(2)
    assert "passed" in lab.calibrate(2.5, days=1)
    assert lab.standing(1).corrected(615) == approx(600)


def test_checks_do_not_outlast_the_calibration(lab):
    lab.calibrate(0)
    lab.calibrate(0, days=370, purpose="check")
    assert (lab.standing(370).state, lab.standing(370).due) == ("overdue", "2027-03-05")


def test_the_lab_sets_its_own_intervals_and_holidays(lab_with):
    lab = lab_with(
        NAMED + '[calibration]\nholidays = [2026-03-06]\nchecks = { flow = "none", meter = "1 working day" }'
    )
    lab.calibrate(0)
    assert lab.standing().due == "2026-03-09"


def test_a_misspelt_interval_key_is_refused(lab_with):
    with pytest.raises(InputError, match="Did you mean pressure"):
        lab_with('[calibration.intervals]\npresure = "6 months"')


def test_only_a_new_calibration_ends_a_failure(lab):
    lab.calibrate(0)
    assert "FAILED" in lab.calibrate(3, days=1, purpose="check")
    lab.calibrate(0, days=2, purpose="check")
    assert (lab.standing(2).state, list(lab.standing(2).correction)) == ("failed", [])
    lab.calibrate(3, days=3)
    assert lab.standing(3).state == "valid"


def test_a_check_alone_is_no_calibration(lab):
    lab.calibrate(0, purpose="check")
    assert lab.standing().state == "missing"


def test_the_calibration_follows_the_instrument_and_not_its_name(lab):
    lab.calibrate(2)
    assert lab.standing(name="spare.flow").state == "valid"
    assert {lab.standing(**change).state for change in ({"serial": "M-2"}, {"serial": ""}, {"model": "promag"})} == {
        "missing"
    }


def test_an_instrument_with_no_serial_number_waits_until_it_has_one(lab_with):
    unnamed = lab_with("")
    record = unnamed.measured(2)
    assert "calibrations log R1" in unnamed.log(record)
    assert "[instruments.meter]" in unnamed.standing().details["cure"]
    named = lab_with()
    named.log(record)
    assert named.standing().corrected(612) == approx(600)


@pytest.mark.parametrize("simulated", [True, False])
def test_simulated_and_real_never_meet(lab, simulated):
    lab.calibrate(2, simulated=simulated)
    assert (lab.standing(simulated=simulated).state, lab.standing(simulated=not simulated).state) == (
        "valid",
        "missing",
    )


def test_logging_again_changes_nothing_unless_the_run_was_amended(lab):
    record = lab.measured(2)
    lab.log(record)
    assert "already" in lab.log(record)
    mended = [
        replace(point, values={"volume": Measurement(151.5, "L", "typed")}) if "volume" in point.values else point
        for point in record.points
    ]
    lab.log(replace(record, points=mended))
    assert [bool(entry.withdrawn) for entry in read_log(lab.ledger, simulated=False)] == [True, False]
    assert lab.standing().corrected(612) == approx(606)


def test_withdrawing_an_entry_brings_back_the_one_before(lab):
    lab.calibrate(2)
    lab.calibrate(9, days=1)
    withdraw_entry(lab.ledger, "c2", who="Technician", reason="the tank leaked")
    assert lab.standing(1).certificate == "C1 (R1)"


def test_an_unfinished_run_or_one_with_no_volumes_is_not_logged(lab):
    record = lab.measured(2)
    lab.log(replace(record, status="aborted"))
    assert "not logged" in lab.log(replace(record, points=record.points[::2]))
    assert read_log(lab.ledger, simulated=False) == []
