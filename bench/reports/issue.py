"""Issuing a report: it gets the next number and a signature, and the store keeps it."""

from dataclasses import replace
from pathlib import Path

from analysis.errors import InputError
from bench.config.file import Config
from bench.reports.draft import gather, render, report_style
from bench.reports.pages.frame import Contents
from bench.reports.pages.revision import Revision, stated_values
from bench.reports.register import IssuedReport, checked_destination, issued_reports, keep, next_number
from bench.reports.signing.keys import UnlockedKey
from bench.reports.signing.signature import sign_pdf
from bench.reports.signing.trust import same_name
from bench.reports.standing import NO_SIGNATORIES
from bench.store.audit import check_run
from bench.store.files import staged
from bench.store.ledger import Ledger
from bench.store.runs import run_records
from protocols.wording import Language

_ATTEMPTS = 5


def issue_report(
    config: Config,
    ledger: Ledger,
    run: str,
    out: Path,
    key: UnlockedKey,
    *,
    language: Language | None = None,
    authoriser: str | None = None,
    reason: str = "",
) -> IssuedReport:
    """The key's owner authorises it unless another is named. `reason` says why an earlier report is amended.

    A number is spent only in the transaction that stores the signed file, so no failure leaves a gap. The store is
    not locked while the PDF is made, since a run may be writing to it; if the number was taken meanwhile, or the run
    was corrected, the PDF is made again.
    """
    name = " ".join((key.identity.name if authoriser is None else authoriser).split())
    if not name:
        raise InputError("A report is authorised by a named person. Give the name with --authorised-by.")
    for _ in range(_ATTEMPTS):
        draft, records = gather(ledger, run, language or config.report.language)
        check_run(ledger, draft.record.run)
        contents = _authorised(draft, config, ledger, key, name, reason)
        report = _entry(contents, config)
        kept = False
        try:
            with staged(checked_destination(out)) as partial:
                pdf = sign_pdf(render(contents, records, config, ledger), key, f"{report.number}, authorised by {name}")
                partial.write_bytes(pdf)
                with ledger.transaction():
                    unchanged = run_records(ledger, run, readings=False) == records
                    if not unchanged or _number(draft, config, ledger) != report.number:
                        raise _OvertakenError
                    keep(ledger, report, pdf)
                kept = True
        except _OvertakenError:
            continue
        except InputError as error:
            if not kept:
                raise
            fetch = f"irribench reports get {report.number} --out FILE"
            raise InputError(f"{error} Report {report.number} is issued and kept: fetch it with `{fetch}`.") from error
        return report
    raise InputError("Others kept changing the store while the report was made, so nothing was issued. Try again.")


class _OvertakenError(Exception):
    """The store moved on while the PDF was being made."""


def _number(draft: Contents, config: Config, ledger: Ledger) -> str:
    return next_number(ledger, draft.manifest.made[:4], config.report.prefix, simulated=draft.record.simulated)


def _authorised(draft: Contents, config: Config, ledger: Ledger, key: UnlockedKey, name: str, reason: str) -> Contents:
    record, signatories = draft.record, config.report.signatories
    if record.status == "running":
        raise InputError(f"Run {record.run} is still running. Issue its report once it ends, or leave out --sign.")
    reservations = list(draft.reservations)
    if not reservations and not signatories:
        reservations.append(NO_SIGNATORIES)
    if not reservations and not any(same_name(name, signatory) for signatory in signatories):
        raise InputError(
            f"{name} is not a signatory, so nothing was issued. A certificate needs one of those listed under "
            f"[report] in the config: {', '.join(signatories)}."
        )
    # The number is read first: a report issued between these two lines then shows as a number already taken.
    number = _number(draft, config, ledger)
    earlier = issued_reports(ledger, record.run)
    manifest = replace(
        draft.manifest,
        number=number,
        authoriser=name,
        fingerprint=key.identity.fingerprint,
        certified=not reservations,
        amends=earlier[-1].number if earlier else None,
    )
    revision = Revision(earlier[-1], reason) if earlier else None
    return replace(draft, manifest=manifest, reservations=reservations, signer=key.identity.name, revision=revision)


def _entry(contents: Contents, config: Config) -> IssuedReport:
    manifest = contents.manifest
    return IssuedReport(
        number=str(manifest.number),
        run=manifest.run,
        issued=manifest.made,
        language=manifest.language,
        authoriser=str(manifest.authoriser),
        simulated=manifest.simulated,
        certified=manifest.certified,
        reservations=[str(reason) for reason in contents.reservations],
        amends=manifest.amends,
        corrections=len(contents.record.amendments),
        stated=stated_values(contents.sections, report_style(config, contents)),
    )
