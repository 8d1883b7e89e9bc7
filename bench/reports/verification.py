"""Checking a report by itself, and the store together with the reports that it keeps.

Nothing from a file is ever run: its results are recomputed by this installation's own evaluations.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from analysis.errors import InputError
from bench.reports import evidence
from bench.reports.attached import AttachedFiles
from bench.reports.comparison import differences
from bench.reports.register import issued_pdf, issued_reports
from bench.reports.signing.signature import signer_of
from bench.reports.signing.trust import Identity, is_trusted
from bench.store.audit import ChainAudit, audit_chain, hash_at
from bench.store.ledger import Ledger
from bench.version import program_version

_MOST_DIFFERENCES = 5


@dataclass
class ReportCheck:
    """What was found, as far as checking could go. `signer` is set only when the signature holds for the whole file."""

    signer: Identity | None = None
    trusted: bool = False
    manifest: evidence.Manifest | None = None
    means_checked: int = 0
    reproduced: bool = False
    problems: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class StoreCheck:
    """`strangers` are the signers of kept reports whom this user does not trust."""

    chain: ChainAudit
    reports: int
    strangers: list[Identity]
    problems: list[str]


def verify_report(pdf: bytes) -> ReportCheck:
    check = ReportCheck()
    try:
        check.signer = signer_of(pdf)
        check.trusted = is_trusted(check.signer)
        files = AttachedFiles(pdf)
        check.manifest = _issued_manifest(files, check.signer)
        _recompute(files, check.manifest, check)
    except InputError as error:
        check.problems.append(str(error))
    except Exception as error:
        # The data is a stranger's, and may trip an evaluation in any way.
        check.problems.append(f"Its attached data cannot be evaluated ({type(error).__name__}: {error!s:.80}).")
    if check.signer and not check.trusted:
        # Nobody is invited to trust the signer of a file that is unsound.
        cure = " Get their certificate from the laboratory itself, and add it with `irribench keys trust FILE`."
        untrusted = f"The signer, {check.signer.name}, is not trusted on this computer."
        check.problems.append(untrusted if check.problems else untrusted + cure)
    return check


def _issued_manifest(files: AttachedFiles, signer: Identity) -> evidence.Manifest:
    manifest = evidence.read_manifest(files.read(evidence.MANIFEST))
    if manifest.number is None:
        raise InputError("It is a draft that someone signed afterwards, and not an issued report.")
    if manifest.fingerprint != signer.fingerprint:
        raise InputError("It was re-signed: its signature is not by the key under which it was issued.")
    return manifest


def _recompute(files: AttachedFiles, manifest: evidence.Manifest, check: ReportCheck) -> None:
    from bench.reports.means import check_means
    from bench.reports.standing import reservations
    from bench.results import results_of
    from bench.store.runs import assemble

    record = assemble(evidence.read_records(files.read(evidence.RUN)))
    if (record.run, record.simulated) != (manifest.run, manifest.simulated):
        raise InputError("Its attached data is that of another run.")
    if manifest.certified and (reasons := reservations(record)):
        raise InputError(f"It claims to be a certificate, and cannot be one. {reasons[0]}")
    check.means_checked, found = check_means(record, evidence.read_readings(files.read(evidence.READINGS)))
    stated = json.loads(files.read(evidence.RESULTS))
    if "conforms" not in stated:
        raise InputError("Its attached data states no results.")
    found += islice(differences(stated, results_of(record)), _MOST_DIFFERENCES)
    check.reproduced = not found
    check.problems += [f"In its data, {difference}." for difference in found[:_MOST_DIFFERENCES]]
    if found and manifest.version != program_version():
        check.problems.append(f"It was made with irribench {manifest.version}, and this is {program_version()}.")


def _against_store(manifest: evidence.Manifest, ledger: Ledger) -> Iterator[str]:
    """A signed report fixes the chain up to its head, so it exposes a store that was rewritten or cut back."""
    stored = hash_at(ledger, manifest.head_seq)
    if stored != manifest.head_hash:
        fault = "lacks that record" if stored is None else "has another hash there"
        yield (
            f"Report {manifest.number} was signed over the chain up to record {manifest.head_seq}, but this store "
            f"{fault}: it was rewritten or cut back, or it is another store."
        )


def verify_store(ledger: Ledger, outside: evidence.Manifest | None = None) -> StoreCheck:
    """The heads are read from the signed files themselves, which whoever rewrote the chain could not have changed.

    A report from `outside`, such as a customer's copy, also exposes a store from which that report was removed.
    """
    chain = audit_chain(ledger)
    if chain.problem:
        return StoreCheck(chain, 0, [], [chain.problem])
    problems = list(_against_store(outside, ledger)) if outside else []
    signers: dict[str, Identity] = {}
    reports = issued_reports(ledger)
    if outside and outside.number not in {report.number for report in reports}:
        problems.append(f"This store does not hold report {outside.number}.")
    for report in reports:
        try:
            pdf = issued_pdf(ledger, report.number)
            signer = signer_of(pdf)
            manifest = _issued_manifest(AttachedFiles(pdf), signer)
        except (InputError, ValueError, KeyError) as error:
            problems.append(f"The kept copy of report {report.number} fails. {error}")
            continue
        signers[signer.fingerprint] = signer
        if (manifest.number, manifest.run, manifest.certified) != (report.number, report.run, report.certified):
            problems.append(f"The register's entry for report {report.number} does not match the signed file.")
        problems += _against_store(manifest, ledger)
    return StoreCheck(chain, len(reports), [signer for signer in signers.values() if not is_trusted(signer)], problems)
