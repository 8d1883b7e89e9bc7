"""A test as ordered, with everything checked that can be checked before a port is opened."""

import getpass
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from analysis.errors import InputError, suggestion
from bench.catalogue import FoundScript, find_script
from bench.config.file import Config
from bench.config.roles import ACTUATOR_ROLES, MANUAL, ROLE_UNITS, is_manual, manual_channel
from bench.engine.plan import EndlessScript, Plan, Planner
from bench.engine.script_rig import ScriptRig
from bench.engine.steps import SetPoint
from protocols.evaluations import find_evaluation
from protocols.parameters import FileColumn, ParameterError, Parameters, Row
from protocols.record import Job, Setting


@dataclass(frozen=True)
class Order:
    """`roles` are the config's, with the simulated operator standing in for any that a run on the twin lacks."""

    config: Config
    found: FoundScript
    test: Parameters
    settings: Sequence[Setting]
    job: Job
    limits: Mapping[str, Mapping[str, object]]
    plan: Plan
    roles: Mapping[str, Sequence[str]]

    @property
    def channels_used(self) -> list[str]:
        """The channels that the script will read."""
        wanted = self.plan.roles - set(ACTUATOR_ROLES)
        return sorted({name for role in wanted for name in self.roles.get(role, [role])})


def place_order(
    config: Config, protocol: str | FoundScript, typed: Mapping[str, str], job: Job | None = None, *, on_twin: bool
) -> Order:
    found = find_script(protocol, config.folder) if isinstance(protocol, str) else protocol
    declaration = found.script.parameters
    test = declaration.parse(typed, _read_rows)
    texts = declaration.completed(typed)
    applies = test.applies(config.roles)
    settings = [
        Setting(name, each.label, texts[name]) for name, each in declaration.declared.items() if applies.get(name, True)
    ]
    limits = {
        standard.name: config.limits.get(standard.name) or standard.parse({}).values()
        for standard in found.script.standards
    }
    job = job or Job()
    return planned(
        config, found, test, settings, replace(job, operator=job.operator or login_name()), limits, on_twin=on_twin
    )


def planned(
    config: Config,
    found: FoundScript,
    test: Parameters,
    settings: Sequence[Setting],
    job: Job,
    limits: Mapping[str, Mapping[str, object]],
    *,
    on_twin: bool,
) -> Order:
    find_evaluation(found.script.evaluation)
    planner = Planner()
    try:
        found.script.procedure(ScriptRig(planner, config, config.channels, limits), test)
        planner.plan.whole = True
    except InputError:
        raise
    except (Exception, SystemExit, EndlessScript):
        # Stand-in values can trip a sound script. A real fault shows again in the run, which then fails safe.
        planner.plan.whole = False
    roles = {
        **config.roles,
        **{role: [manual_channel(role)] for role in _lacking(config, found, planner.plan, on_twin)},
    }
    for set_point in planner.plan.set_points:
        check_set_point(config, set_point)
    return Order(config, found, test, settings, job, limits, planner.plan, roles)


def _lacking(config: Config, found: FoundScript, plan: Plan, on_twin: bool) -> list[str]:
    lacking = sorted(plan.roles - config.roles.keys() - config.channels.keys())
    for role in lacking:
        if role not in ROLE_UNITS and role not in ACTUATOR_ROLES:
            known = [*ROLE_UNITS, *(name for name in config.channels if not is_manual(name))]
            raise InputError(
                f"{found.script.name} reads '{role}', which is no role or channel. {suggestion(role, known)}"
            )
    if lacking and not on_twin:
        raise InputError(
            f"{found.script.name} needs roles that this bench lacks: {', '.join(lacking)}. "
            f'Name an instrument for each under [roles] in the config, or "{MANUAL}".'
        )
    return lacking


def check_set_point(config: Config, goal: SetPoint) -> None:
    limit_kpa, name = config.safety.max_pressure, "pressures" if goal.role == "pressure" else "flows"
    if goal.role == "pressure" and limit_kpa is not None and goal.value + goal.tolerance > limit_kpa:
        where = "is above" if goal.value > limit_kpa else f"leaves no room for its {goal.tolerance_pct:g} % band below"
        raise ParameterError(
            name, f"{goal.value:.5g} kPa {where} safety.max_pressure ({limit_kpa:g} kPa). Ask for less."
        )
    tops = [config.channels[channel].highest for channel in config.roles.get(goal.role, ())]
    if tops and all(top is not None and goal.value > top for top in tops):
        raise ParameterError(
            name, f"{goal.value:.5g} {goal.unit} is beyond the range of the {goal.role} instrument. Ask for less."
        )


def login_name() -> str:
    with suppress(OSError, KeyError, ImportError):
        return getpass.getuser()
    return "unknown"


def _read_rows(path: str, columns: Sequence[FileColumn]) -> list[Row]:
    from bench.tables import read_rows

    return read_rows(path, columns)
