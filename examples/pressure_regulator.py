"""A lab's own protocol: the curve of a pressure regulator, rising and falling.

Copy it into the bench's folder, or run it from here: irribench run examples/pressure_regulator.py --sim --yes
"""

from protocols import Parameters, Rig, integer, protocol, quantities, quantity


class RegulatorTest(Parameters):
    preset_kpa: float = quantity("kPa", "15 psi", "Declared outlet pressure", above=0, name="outlet")
    pressures_kpa: list[float] = quantities("kPa", "50kPa:350kPa:50kPa", "Inlet pressures", above=0)
    repetitions: int = integer("1", "Repetitions", at_least=1)
    duration_s: float = quantity("s", "8 s", "Time of each measurement", above=0)


@protocol("pressure-regulator", "Pressure regulator curve")
def run(rig: Rig, test: RegulatorTest) -> None:
    """Step the inlet pressure up and down, and measure the outlet pressure."""
    rig.mount("regulator", "Mount the regulator with a nozzle after it.", kind="regulator", outlet_kpa=test.preset_kpa)
    rising = sorted(test.pressures_kpa)
    for series, pressures_kpa in (("rising", rising), ("falling", rising[-2::-1])):
        for pressure_kpa in pressures_kpa:
            with rig.at_pressure(pressure_kpa):
                for repetition in range(1, test.repetitions + 1):
                    key = (series, pressure_kpa, repetition)
                    rig.measure(
                        "pressure", "outlet_pressure", "flow", duration_s=test.duration_s, key=key, series=series
                    )
