"""`run`, `resume` and `protocols`."""

from typing import TYPE_CHECKING, Annotated

import typer

from analysis import InputError
from bench.cli.invocation import JsonOption, SimOption, WireLogOption, YesOption, invocation, print_json, tell

if TYPE_CHECKING:
    from protocols.script import Script

JobOption = Annotated[str, typer.Option(metavar="TEXT", help="For the report.", show_default=False)]


def register(app: typer.Typer) -> None:
    for command in (run, resume, protocols):
        app.command()(command)


def run(
    context: typer.Context,
    protocol: Annotated[str, typer.Argument(metavar="PROTOCOL", help="A protocol's name, or a .py file.")],
    settings: Annotated[list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Set a parameter.")] = None,
    sim: SimOption = False,
    seed: Annotated[int | None, typer.Option(help="Repeats a simulated run exactly.")] = None,
    yes: YesOption = False,
    as_json: JsonOption = False,
    operator: Annotated[str, typer.Option(metavar="NAME", help="[default: the login name]", show_default=False)] = "",
    customer: JobOption = "",
    item: JobOption = "",
    item_id: JobOption = "",
    condition: JobOption = "",
    received: JobOption = "",
    sampling: JobOption = "",
    notes: JobOption = "",
    wire_log: WireLogOption = None,
) -> None:
    """Run a test."""
    from bench.catalogue import find_script
    from bench.cli.attending import attend, finish
    from bench.engine.order import place_order
    from bench.engine.run import start_run
    from bench.engine.station import Simulation
    from protocols.record import Job

    typed = {}
    for setting in settings or []:
        name, equals, value = setting.partition("=")
        if not equals or name in typed:
            raise typer.BadParameter(f"'{setting}': give each parameter once, as NAME=VALUE.", param_hint="--set")
        typed[name] = value
    config, on_twin = invocation(context).bench(sim=sim)
    if seed is not None and not on_twin:
        raise typer.BadParameter("A seed applies to the simulated bench. Add --sim.", param_hint="--seed")
    found = find_script(protocol, config.folder)
    for name in (name.strip().replace("-", "_") for name in typed):
        if name in (*vars(Job()), "seed") and name not in found.script.parameters.declared:
            option = f"--{name.replace('_', '-')}"
            raise typer.BadParameter(
                f"{name} is an option, not a parameter. Give it with {option}.", param_hint="--set"
            )
    job = Job(operator, customer, item, item_id, condition, received, sampling, notes)
    order = place_order(config, found, typed, job, on_twin=on_twin)
    simulation = Simulation(config.sim.seed if seed is None else seed) if on_twin else None
    outcome = attend(
        config,
        lambda controls, person: start_run(order, controls, person, simulation, wire_log=wire_log),
        on_twin=on_twin,
        yes=yes,
    )
    finish(config, outcome, as_json=as_json)


def resume(
    context: typer.Context,
    run: Annotated[str | None, typer.Argument(metavar="[RUN]", help="[default: the latest that is unfinished]")] = None,
    yes: YesOption = False,
    as_json: JsonOption = False,
    wire_log: WireLogOption = None,
) -> None:
    """Make the bench safe, and go on with a run that was cut short."""
    from bench.cli.attending import attend, finish
    from bench.engine.resume import resume_run
    from bench.store.ledger import Ledger
    from bench.store.runs import latest_unfinished, load_run

    config = invocation(context).config()
    with Ledger(config.store_path, create=False) as ledger:
        if run is None and (latest := latest_unfinished(ledger)):
            run = latest.run
        if run is None:
            raise InputError("There is no interrupted run to resume. `irribench runs` lists them all.")
        record = load_run(ledger, run)
    outcome = attend(
        config,
        lambda controls, person: resume_run(config, record.run, controls, person, wire_log=wire_log),
        on_twin=record.seed is not None,
        yes=yes,
    )
    finish(config, outcome, as_json=as_json)


def protocols(
    context: typer.Context,
    name: Annotated[str | None, typer.Argument(metavar="[PROTOCOL]", help="Show this one alone.")] = None,
    as_json: JsonOption = False,
) -> None:
    """List the protocols and their parameters."""
    from bench.catalogue import all_scripts, find_script

    folder = invocation(context).config(or_example=True).folder
    found, problems = ([find_script(name, folder)], []) if name else all_scripts(folder)
    for problem in problems:
        tell(problem)
    scripts = [each.script for each in found]
    if as_json:
        print_json([_described(script) for script in scripts])
        return
    for script in scripts:
        print(f"{script.name}: {script.summary or script.title}")
        for each in script.parameters.declared.values():
            setting, choices = (
                f"{each.name}={each.default or ''}",
                f" ({', '.join(each.choices)})" if each.choices else "",
            )
            print(f"  {setting:<38} {each.label}{choices}. {each.help}".rstrip())
        print()


def _described(script: "Script") -> dict[str, object]:
    parameters = [
        {
            "name": each.name,
            "label": str(each.label),
            "default": each.default,
            "choices": each.choices,
            "help": each.help,
        }
        for each in script.parameters.declared.values()
    ]
    return {"name": script.name, "title": str(script.title), "summary": script.summary, "parameters": parameters}
