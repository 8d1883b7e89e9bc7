"""`verify`: check an issued report, or the store."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bench.cli.garbage import garbage_kept
from bench.cli.invocation import FAILED, JsonOption, invocation, print_json, tell

if TYPE_CHECKING:
    from bench.reports.verification import ReportCheck

Findings = tuple[dict[str, Any], list[str], list[str]]


def register(app: typer.Typer) -> None:
    app.command()(verify)


def verify(
    context: typer.Context,
    file: Annotated[Path | None, typer.Argument(help="An issued PDF. With none, the store is checked.")] = None,
    store: Annotated[bool, typer.Option("--store", help="Also check the bench's store against FILE.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Check a report's signature and recompute its results, or check the store's hash chain."""
    if file and not store:
        context.with_resource(garbage_kept())
    from bench.display.style import printable

    facts, lines, problems = _report(context, file, store) if file else _store(context)
    if as_json:
        print_json({"verified": not problems, **facts, "problems": problems})
    else:
        for line in lines + ([] if problems else [f"{file or 'The store'} is verified."]):
            print(printable(line), flush=True)
    if problems:
        tell(printable(f"irribench: {file or 'The store'} FAILS verification. " + "\n".join(problems)))
        raise typer.Exit(FAILED)


def _report(context: typer.Context, file: Path, with_store: bool) -> Findings:
    from bench.reports.verification import verify_report, verify_store
    from bench.store.ledger import Ledger

    check = verify_report(file.read_bytes())
    manifest, signer, lines = check.manifest, check.signer, list(_report_lines(check))
    if with_store and manifest:
        with Ledger(invocation(context).config(or_example=True).store_path, create=False) as ledger:
            faults = verify_store(ledger, manifest).problems
        check.problems += faults
        lines.append(f"Store       {'does NOT match' if faults else 'sound, and holds the chain that was signed'}")
    facts = {
        "signer": signer and signer.name,
        "fingerprint": signer and signer.fingerprint,
        "trusted": check.trusted,
        "reproduced": check.reproduced,
        **{name: manifest and getattr(manifest, name) for name in ("number", "run", "simulated", "certified")},
    }
    return facts, lines, check.problems


def _report_lines(check: "ReportCheck") -> Iterator[str]:
    if check.signer:
        yield "Signature   intact, and covers the whole file"
        yield f"Signer      {check.signer.name}: {'trusted' if check.trusted else 'NOT trusted'}"
        yield f"            SHA-256 {check.signer.fingerprint}"
    if manifest := check.manifest:
        amends = f", amends {manifest.amends}" if manifest.amends else ""
        yield f"Report      {manifest.number}, of run {manifest.run}{amends}"
        yield f"Authorised  by {manifest.authoriser} on {manifest.made[:10]}"
        standing = "certificate" if manifest.certified else f"NOT A CERTIFICATE. {' '.join(manifest.reservations)}"
        yield f"Standing    {'SIMULATED, ' * manifest.simulated}{standing}"
    if check.reproduced:
        yield f"Results     recomputed from the attached data, and {check.means_checked} values from the raw readings"


def _store(context: typer.Context) -> Findings:
    from bench.reports.verification import verify_store
    from bench.store.ledger import Ledger

    with Ledger(invocation(context).config(or_example=True).store_path, create=False) as ledger:
        check = verify_store(ledger)
    chain = check.chain
    lines = [f"Records     {chain.records} sound", f"Head        {chain.head}", f"Reports     {check.reports} checked"]
    lines += [
        f"Note        {one.name} ({one.fingerprint[:16]}) signed some, and is not trusted" for one in check.strangers
    ]
    facts = {"records": chain.records, "head": chain.head, "broken_at": chain.broken_at, "reports": check.reports}
    return facts, lines[:1] if chain.problem else lines, check.problems
