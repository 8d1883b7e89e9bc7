"""Runs a nozzle test on the simulated bench, and saves the Running page as docs/images/running.svg."""

import asyncio
from pathlib import Path
from tempfile import TemporaryDirectory

from bench.config.example import example_text
from bench.config.file import parse_config
from bench.desk.attempt import Attempt
from bench.desk.desk import Desk
from bench.desk.workplace import Workplace
from bench.engine.order import place_order
from bench.tui.app import Irribench
from bench.tui.picture import picture_of
from protocols.record import Job

PICTURE = Path(__file__).parent / "images" / "running.svg"
SETTINGS = {"diameter": "4mm,4mm,4mm", "pressures": "6psi:30psi:4psi"}
POINTS_SHOWN = 18


async def photograph(desk: Desk, attempt: Attempt) -> str:
    progress, app = attempt.controls.progress, Irribench(desk)
    async with app.run_test(size=(120, 34)):
        await app.go("running")
        while progress.points_done < POINTS_SHOWN or progress.phase != "measuring":
            if attempt.done:
                raise SystemExit(f"The run ended too soon. {attempt.problem}")
            await asyncio.sleep(0.02)
        attempt.speed = 1.0
        await asyncio.sleep(2)
        return picture_of(app)


def main() -> None:
    with TemporaryDirectory() as folder:
        config = parse_config(example_text(), Path(folder))
        with Desk(Workplace(config, on_twin=True)) as desk:
            job = Job(operator="Technician", item="4 mm pivot nozzles")
            attempt = desk.start(place_order(config, "nozzle-discharge", SETTINGS, job, on_twin=True))
            attempt.unattended = True
            PICTURE.write_text(asyncio.run(photograph(desk, attempt)), encoding="utf-8")
    print(f"Wrote {PICTURE}.")


if __name__ == "__main__":
    main()
