"""Finding instruments, and diagnosing their faults."""

import pytest

from drivers.commissioning.examination import Examiner
from drivers.commissioning.scan import Scanner
from drivers.wiring import BusSetup
from tests.drivers.lab import BENCH, Lab, alone, wire


def examined(lab, config=None, *, require_watchdog=True):
    """What `check` finds when the lab's devices are described by `config`, rightly or not."""
    lab.hardware.close()
    wiring = wire(config) if config else lab.wiring
    examiner = Examiner(lab.clock, lab.network.open_port, require_watchdog=require_watchdog)
    examiner.examine(wiring.buses["main"], wiring.on_bus("main"))
    assert all(frame[1] <= 4 for _, frame in lab.sent())
    return examiner.found.findings


def codes(findings):
    return [(finding.severity, finding.code, finding.subject) for finding in findings]


def probe(register=100, order="ABCD", more=""):
    return alone(
        "modbus", f'channels.x = {{ register = {register}, type = "float32", order = "{order}", unit = "kPa" }}\n{more}'
    )


def scanned(lab, addresses=range(1, 248)):
    lab.hardware.close()
    scanner = Scanner(lab.clock, lab.network.open_port, lambda step: None)
    return scanner.scan(BusSetup("main", "sim", timeout_s=0.05), addresses, other_settings=True)


def test_a_sound_bench_has_no_findings():
    assert examined(Lab()) == []


@pytest.mark.parametrize("order", ["CDAB", "BADC", "DCBA"])
@pytest.mark.parametrize("value", [250.0, 1.0, lambda time_s: 247.31 + time_s])
def test_a_wrong_word_order_is_named_with_the_right_one(order, value):
    lab = Lab(probe(order=order))
    lab.plant.values["it.x"] = value
    (finding,) = examined(lab, probe())
    assert (finding.code, f'order = "{order}"' in finding.message) == ("word-order", True)


@pytest.mark.parametrize("written", [99, 101])
@pytest.mark.parametrize(
    "neighbours", ["", 'channels.a = { register = 99, unit = "g" }\nchannels.b = { register = 102, unit = "g" }']
)
def test_a_register_off_by_one_is_named_with_the_right_one(written, neighbours):
    lab = Lab(probe(more=neighbours))
    lab.plant.values = {"it.x": lambda time_s: 247.31 + time_s, "it.a": 0, "it.b": 0}
    (finding,) = examined(lab, probe(register=written))
    assert (finding.code, "register = 100 " in finding.message) == ("off-by-one", True)


def test_a_round_number_off_by_one_reads_as_zero_and_is_suspected():
    lab = Lab(probe(more='channels.b = { register = 102, unit = "g" }'))
    lab.plant.values = {"it.x": 250.0, "it.b": 0}
    assert codes(examined(lab, probe(register=101))) == [("warning", "off-by-one", "it.x")]


def test_a_register_copied_with_its_tables_digit_is_translated():
    (finding,) = examined(Lab(probe()), probe(register=40101))
    assert 'table = "holding", register = 100' in finding.message


def test_an_echo_is_diagnosed_both_ways():
    assert codes(examined(Lab(echo=True))) == [("problem", "echo", "main")]
    assert codes(examined(Lab(), BENCH.replace("baudrate", "echo = true\nbaudrate"))) == [("warning", "echo", "main")]
    assert examined(Lab(BENCH.replace("baudrate", "echo = true\nbaudrate"))) == []


def test_a_watchdog_that_is_off_is_a_problem_unless_the_config_accepts_it():
    assert codes(examined(Lab(watchdog_off=["drive"]))) == [("problem", "watchdog", "drive")]
    assert codes(examined(Lab(watchdog_off=["drive"]), require_watchdog=False)) == [("warning", "watchdog", "drive")]


def test_dead_hurried_and_faulty_instruments_are_told_apart():
    lab = Lab(dead=["probe"])
    lab.devices["meter"].alarms = {"empty pipe"}
    lab.devices["drive"].trip()
    findings = examined(lab)
    assert [code for _, code, _ in codes(findings)] == ["reading", "drive-fault", "no-answer"]
    assert "empty pipe" in findings[0].message
    assert codes(examined(Lab(probe(), deaf_for="30 ms"))) == [("problem", "pause", "it")]


def test_another_serial_than_the_configs_is_a_warning():
    assert "the config says 42" in examined(Lab(alone("keller-30")), alone("keller-30", "serial = 42"))[0].message


@pytest.mark.parametrize("faults", [{}, {"echo": True}, {"noise": 0.5}])
def test_a_scan_finds_each_address_and_its_model_by_reads_alone(faults):
    lab = Lab(BENCH.replace("address = 4", "address = 200"), **faults)
    found = scanned(lab)
    assert [(one.address, one.models[:1]) for one in found] == [
        (1, ["keller-30"]),
        (2, ["l-mag"]),
        (3, ["weg-cfw"]),
        (200, []),
    ]
    assert found[0].echo == ("echo" in faults)
    assert all(frame[1] <= 4 or frame[3:5] in (b"01", b"03", b"04") for _, frame in lab.sent())


def test_a_scan_finds_an_instrument_that_keeps_quiet_about_other_registers():
    lab = Lab(alone("promag"))
    lab.devices["it"].ignores_absent = True
    assert [(one.address, one.models) for one in scanned(lab)] == [(247, ["promag"])]


@pytest.mark.parametrize(
    "model",
    [
        "delta-vfd",
        "windsonic",
        "nmea-mwv",
        "mt-sics",
        "and-standard",
        "sartorius-sbi",
        "crystal-xp2i",
        "additel-681",
        "vaisala-wxt",
    ],
)
def test_a_scan_finds_instruments_that_do_not_speak_rtu(model):
    assert [one.models for one in scanned(Lab(alone(model)), [1])] == [[model]]
