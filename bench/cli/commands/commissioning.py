"""`ports`, `scan` and `check`: bringing a bench's instruments up. None of them writes to an instrument."""

import re
from collections.abc import Iterator
from dataclasses import asdict
from typing import Annotated, Any

import typer

from bench.cli.invocation import FAILED, JsonOption, SimOption, WireLogOption, invocation, print_json, tell


def register(app: typer.Typer) -> None:
    app.command()(ports)
    app.command()(scan)
    app.command()(check)


def ports(json: JsonOption = False) -> None:
    """List this computer's serial ports, without opening any."""
    from drivers.commissioning.port_list import list_ports

    found = list_ports()
    if json:
        print_json([asdict(port) for port in found])
        return
    for port in found:
        details = [port.description, port.serial and f"serial {port.serial}", port.lasting_name]
        _say("  ".join([port.port, *filter(None, details)]))
    if not found:
        print("There are no serial ports. Plug the adapter in; on Windows and macOS it may need its maker's driver.")


def scan(
    port: Annotated[str, typer.Argument(help="Such as COM3, /dev/ttyUSB0, tcp://host:502 or socket://host:4001.")],
    addresses: Annotated[str, typer.Option(metavar="LIST", help="Such as 1-16,247.")] = "1-247",
    settings: Annotated[
        str | None,
        typer.Option(metavar="TEXT", help='Such as "19200 8E1". [default: 9600 8N1, then each model\'s own]'),
    ] = None,
    ascii_framing: Annotated[bool, typer.Option("--ascii", help="Ask in Modbus ASCII instead of RTU.")] = False,
    timeout: Annotated[str, typer.Option(metavar="TIME", help="How long to wait at each address.")] = "50ms",
    json: JsonOption = False,
) -> None:
    """Find the instruments on one port. It only reads."""
    from analysis.errors import InputError
    from analysis.quantities import parse_quantity
    from drivers.clock import RealClock
    from drivers.commissioning.scan import Scanner
    from drivers.ports import RealPorts
    from drivers.wiring import BusSetup

    line = re.fullmatch(r"([1-9]\d{1,7})(?:[ ,_-]+([78])([NEO])([12]))?", (settings or "9600").strip().upper())
    if line is None:
        raise typer.BadParameter('Write it like "19200 8E1", or just 19200.', param_hint="--settings")
    try:
        timeout_s = parse_quantity(timeout, "s")
    except InputError as error:
        raise typer.BadParameter(str(error), param_hint="--timeout") from None
    if not 0 < timeout_s <= 10:
        raise typer.BadParameter("Give a time above 0 and up to 10 s.", param_hint="--timeout")
    wire = (int(line[1]), int(line[2] or 8), line[3] or "N", int(line[4] or 1))
    bus = BusSetup("scan", port, *wire, "ascii" if ascii_framing else "rtu", timeout_s)
    scanner = Scanner(RealClock(), RealPorts(), lambda step: tell(f"{step}…"))
    found = scanner.scan(bus, _addresses(addresses), other_settings=not (settings or ascii_framing))
    if json:
        print_json([asdict(one) for one in found])
    for one in () if json else found:
        place = "no address" if one.address is None else f"address {one.address}"
        fit = f"answers like {', '.join(one.models)}" if one.models else 'no built-in model fits: use model = "modbus"'
        print(f"{place}  {one.protocol} {one.settings}  {fit}")
    if any(one.echo for one in found):
        tell("The adapter echoes every request: put echo = true in its bus.")
    if not found:
        tell(f"Nothing answered on {port}. Check the power and swap the A/B wires, or try --settings and --timeout.")
        raise typer.Exit(FAILED)


def check(
    context: typer.Context,
    wire_log: WireLogOption = None,
    sim: SimOption = False,
    json: JsonOption = False,
) -> None:
    """Test the config and each instrument, and say how to cure what is wrong. It only reads."""
    from bench.commissioning import check_bench

    given = invocation(context)
    report = check_bench(given.config(or_example=sim), simulated=sim or given.sim, wire_log=wire_log)
    if json:
        print_json(report)
    else:
        for line in _lines(report):
            _say(line)
    if not report["ok"]:
        raise typer.Exit(FAILED)


def _addresses(text: str) -> list[int]:
    chosen: set[int] = set()
    for part in text.split(","):
        span = re.fullmatch(r"\s*(\d{1,3})\s*(?:-\s*(\d{1,3})\s*)?", part)
        if span is None or not 1 <= int(span[1]) <= int(span[2] or span[1]) <= 255:
            raise typer.BadParameter("Write addresses from 1 to 255 like 1-16,247.", param_hint="--addresses")
        chosen.update(range(int(span[1]), int(span[2] or span[1]) + 1))
    return sorted(chosen)


def _lines(report: dict[str, Any]) -> Iterator[str]:
    if report["simulated"]:
        yield "SIMULATED bench"
    for instrument in report["instruments"]:
        if instrument["answers"] is None:
            continue  # It was never tried, and a finding says why.
        facts = [instrument["model"], instrument["place"]]
        facts += [f"{key} {instrument[key]}" for key in ("serial", "firmware") if instrument[key]]
        facts += [f"stops after {instrument['watchdog_s']:g} s of silence"] if instrument["watchdog_s"] else []
        yield f"{instrument['name']}: {', '.join(facts)}" + ("" if instrument["answers"] else ": no answer")
        for reading in instrument["readings"]:
            shown = reading["quality"] if reading["value"] is None else f"{reading['value']:.6g} {reading['unit']}"
            yield f"    {reading['channel']:<28} {shown}".rstrip()
    yield ""
    for finding in report["findings"]:
        yield f"{finding['severity'].capitalize()}: {finding['message']}"
    problems = sum(finding["severity"] == "problem" for finding in report["findings"])
    if problems:
        yield f"{problems} problem{'s' * (problems > 1)} to cure."
    elif report["instruments"]:
        yield "The config is sound, and every instrument answers. Compare the readings with their displays."
    else:
        yield "The config is sound. It has no instruments to try."


def _say(line: str) -> None:
    """Serial numbers and descriptions come from devices, and must not steer the terminal."""
    from bench.display.style import printable

    print(printable(line).replace("\n", " "))
