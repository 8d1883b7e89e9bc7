"""The flow of a sample of emitters or microsprinklers, by timed collection."""

from collections.abc import Collection, Iterator, Mapping
from itertools import pairwise
from typing import ClassVar, Literal

from protocols import (
    Collector,
    ParameterError,
    Parameters,
    Rig,
    Text,
    choice,
    flag,
    integer,
    protocol,
    quantities,
    quantity,
)
from protocols.standards.iso_8026 import Iso8026
from protocols.standards.iso_9261 import Iso9261

_CONDITIONING_CYCLES, _CYCLE_SHARE = 3, 0.05
_CONDITIONING = Text("conditioning", "condicionando")
_MOUNT = Text("Mount {names} on the manifold, then confirm.", "Monte {names} no coletor de distribuição e confirme.")


class EmitterTest(Parameters):
    presets: ClassVar[Mapping[str, Mapping[str, str]]] = {
        "iso-9261": {},
        "regulated": {"regulated": "yes", "conditioning": "1 h"},
        "microsprinkler": {
            "standard": "iso-8026",
            "specimens": "20",
            "repetitions": "3",
            "duration": "5 min",
            "pressures": "5mca:27.5mca:2.5mca",
            "nominal_pressure": "15 mca",
            "read_by": "volume",
        },
    }

    preset: str = choice(list(presets), "iso-9261", Text("Parameter set", "Conjunto de parâmetros"))
    specimens: int = integer("25", Text("Specimens", "Espécimes"), at_least=1, at_most=1000)
    pressures_kpa: list[float] = quantities("kPa", "50kPa,100kPa,140kPa,180kPa", Text("Pressures", "Pressões"), above=0)
    repetitions: int = integer("1", Text("Repetitions", "Repetições"), at_least=1, at_most=100)
    duration_s: float = quantity("s", "6 min", Text("Time of each collection", "Duração de cada coleta"), above=0)
    nominal_flow_lph: float | None = quantity("L/h", "", Text("Nominal flow", "Vazão nominal"), above=0)
    nominal_pressure_kpa: float = quantity("kPa", "100 kPa", Text("Nominal pressure", "Pressão nominal"), above=0)
    regulated: bool = flag(
        "no", Text("Regulated emitter", "Emissor regulado"), help="Measured with the pressure rising, then falling."
    )
    read_by: str = choice(
        ["auto", "balance", "volume"],
        "auto",
        Text("Collectors read by", "Leitura dos coletores"),
        help="auto takes the balance where one is connected.",
    )
    standard: str = choice(
        [Iso9261.name, Iso8026.name], Iso9261.name, Text("Standard followed", "Norma seguida"), advanced=True
    )
    manifold: int | None = integer(
        "",
        Text("Specimens that collect together", "Espécimes coletados juntos"),
        at_least=1,
        advanced=True,
        help="All of them, if left empty.",
    )
    conditioning_s: float = quantity("s", "0 s", Text("Conditioning", "Condicionamento"), at_least=0, advanced=True)
    max_working_pressure_kpa: float | None = quantity(
        "kPa", "", Text("Maximum working pressure", "Pressão máxima de serviço"), above=0, advanced=True
    )
    declared_exponent: float | None = quantity(
        "", "", Text("Declared exponent", "Expoente declarado"), at_least=0, at_most=1, advanced=True
    )
    emitters_per_plant: int = integer(
        "1", Text("Emitters for each plant", "Emissores por planta"), at_least=1, advanced=True
    )

    def check(self) -> None:
        if len(set(self.pressures_kpa)) < len(self.pressures_kpa):
            raise ParameterError("pressures", "A pressure is listed twice. List each once, and use repetitions.")

    def applies(self, roles: Collection[str]) -> dict[str, bool]:
        follows_9261 = self.standard == Iso9261.name
        return {"max_working_pressure": follows_9261, "declared_exponent": follows_9261 and not self.regulated}

    def groups(self) -> list[list[str]]:
        names = [f"E{number}" for number in range(1, self.specimens + 1)]
        size = self.manifold or self.specimens
        return [names[first : first + size] for first in range(0, len(names), size)]

    def steps(self) -> list[tuple[str, float]]:
        rising = sorted(self.pressures_kpa)
        falling = rising[-2::-1] if self.regulated else []
        return [("rising", each) for each in rising] + [("falling", each) for each in falling]


@protocol(
    "emitter-flow",
    Text("Emitter flow test", "Ensaio de vazão de emissores"),
    standards=[Iso9261, Iso8026],
    evaluation="emitter",
)
def run(rig: Rig, test: EmitterTest) -> None:
    """Collect from every specimen at each pressure, for the discharge curve, CVf and emission uniformity."""
    limits, follows_9261 = rig.limits(Iso9261), test.standard == Iso9261.name
    tolerance_pct = (limits if follows_9261 else rig.limits(Iso8026)).pressure_tolerance_pct
    hold_s, overshoot_kpa = (
        (limits.hold_s, limits.overshoot_kpa if test.regulated else None) if follows_9261 else (0, None)
    )
    has_balance = any(not channel.name.startswith("manual.") for channel in rig.channels("balance"))
    by: Literal["mass", "volume"] = (
        "mass" if test.read_by == "balance" or (test.read_by == "auto" and has_balance) else "volume"
    )
    if follows_9261:
        for departure in _departures(test, limits):
            rig.deviation(departure)

    for names in test.groups():
        group = names[0] if len(names) == 1 else f"{names[0]}–{names[-1]}"
        rig.mount(
            group,
            _MOUNT.format(names=group),
            kind="emitters",
            labels=names,
            nominal_flow_lph=test.nominal_flow_lph or (None if follows_9261 else 60.0),
            nominal_pressure_kpa=test.nominal_pressure_kpa,
            declared_exponent=test.declared_exponent,
            regulated=test.regulated,
        )
        _condition(rig, test, group)
        collectors = [Collector(name, column=index) for index, name in enumerate(names)]
        # A lone specimen's vessel stands on the balance, and needs nobody to read it.
        in_place = by == "mass" and len(names) == 1
        for series, pressure_kpa in test.steps():
            with rig.at_pressure(pressure_kpa, hold_s=hold_s, tolerance_pct=tolerance_pct, overshoot_kpa=overshoot_kpa):
                for repetition in range(1, test.repetitions + 1):
                    key = (group, series, pressure_kpa, repetition)
                    collection = rig.collect(
                        "pressure",
                        duration_s=test.duration_s,
                        key=key,
                        weigh=in_place,
                        series=series,
                        repetition=repetition,
                    )
                    if not in_place:
                        rig.read_collectors(collectors, key=key, by=by)
                    if follows_9261:
                        _check_water(rig, collection.value("water_temperature") or rig.site.water_temperature_c, limits)


def _condition(rig: Rig, test: EmitterTest, group: str) -> None:
    """Work the membranes between the lowest and highest pressures, then rest them halfway."""
    if not test.conditioning_s:
        return
    low, high = min(test.pressures_kpa), max(test.pressures_kpa)
    stages = [(low, _CYCLE_SHARE), (high, _CYCLE_SHARE)] * _CONDITIONING_CYCLES
    stages.append(((low + high) / 2, 1 - sum(share for _, share in stages)))
    for number, (pressure_kpa, share) in enumerate(stages, 1):
        with rig.at_pressure(pressure_kpa):
            rig.wait(share * test.conditioning_s, _CONDITIONING, key=(group, "conditioning", number))


def _departures(test: EmitterTest, limits: Iso9261) -> Iterator[Text]:
    pressures = sorted(test.pressures_kpa)
    if test.specimens < limits.specimens:
        yield Text(
            "{n} specimens were tested; ISO 9261 asks for {least}.",
            "Foram ensaiados {n} espécimes; a ISO 9261 pede {least}.",
        ).format(n=test.specimens, least=limits.specimens)
    if len(pressures) < limits.pressures:
        yield Text(
            "{n} pressures were used; ISO 9261 asks for {least}.", "Foram usadas {n} pressões; a ISO 9261 pede {least}."
        ).format(n=len(pressures), least=limits.pressures)
    if any(high - low > limits.pressure_step_kpa + 1e-6 for low, high in pairwise(pressures)):
        yield Text(
            "Pressures lie more than {most:g} kPa apart.", "As pressões distam mais de {most:g} kPa entre si."
        ).format(most=limits.pressure_step_kpa)
    if pressures[-1] < limits.top_pressure_ratio * (test.max_working_pressure_kpa or 0) - 1e-6:
        yield Text(
            "The pressures stop short of {ratio:g} times the maximum working pressure.",
            "As pressões não chegam a {ratio:g} vezes a pressão máxima de serviço.",
        ).format(ratio=limits.top_pressure_ratio)
    if test.regulated and not test.conditioning_s:
        yield Text("The regulated emitters were not conditioned.", "Os emissores regulados não foram condicionados.")


def _check_water(rig: Rig, water_c: float | None, limits: Iso9261) -> None:
    if water_c is not None and abs(water_c - limits.water_temperature_c) > limits.water_tolerance_c:
        text = Text("The water was outside {aim:g} ± {band:g} °C.", "A água esteve fora de {aim:g} ± {band:g} °C.")
        rig.deviation(text.format(aim=limits.water_temperature_c, band=limits.water_tolerance_c))
