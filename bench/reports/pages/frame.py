"""The frame that ISO/IEC 17025, clause 7.8, asks for, around the sections of any method."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from textwrap import fill, wrap

from bench.config.file import Config
from bench.display.style import Style
from bench.reports import evidence
from bench.reports.pages.conformity import statement
from bench.reports.pages.history import corrections_section, departures, deviations_section, moment
from bench.reports.pages.limits import limits_section
from bench.reports.pages.logo import read_logo
from bench.reports.pages.method import calibrated_items, instruments_section, method_name, method_section
from bench.reports.pages.revision import Revision, revision_section
from bench.reports.pages.typeset import Document
from bench.reports.standing import STATUSES, is_calibration
from protocols.layouts.conformity import VERDICT
from protocols.record import Results, RunRecord
from protocols.sections import Block, Cell, Facts, Note, Section
from protocols.wording import Text, Words

_NOT_STATED = Text("not stated", "não informado")
_SIMULATED, _DRAFT = Text("SIMULATED", "SIMULADO"), Text("DRAFT", "RASCUNHO")
_NO_CERTIFICATE = Text("NOT A CERTIFICATE", "NÃO É UM CERTIFICADO")
_MOST_PRINCIPAL_RESULTS = 8
_SMALL_PRINT = Text(
    "The results apply only to the items identified here, as they were received. The customer's details and the "
    "item's description are as they were given to the laboratory. No result comes from an outside provider unless "
    "it is so noted. This document may be reproduced only in full, unless the laboratory approves otherwise.",
    "Os resultados referem-se somente aos itens aqui identificados, tal como recebidos. Os dados do cliente e a "
    "descrição do item são os informados ao laboratório. Nenhum resultado provém de provedor externo, exceto quando "
    "indicado. Este documento só pode ser reproduzido por inteiro, salvo aprovação do laboratório.",
)
_HOW_TO_VERIFY = Text(
    "This PDF carries its own data: {files}. The command “irribench verify FILE” checks the digital signature of an "
    "issued document and recomputes its results from that data. A printed copy cannot be checked so.",
    "Este PDF contém os próprios dados: {files}. O comando “irribench verify ARQUIVO” confere a assinatura digital de "
    "um documento emitido e recalcula os resultados a partir desses dados. "
    "A cópia impressa não permite essa conferência.",
).format(files=", ".join([evidence.READINGS, evidence.RUN, evidence.RESULTS, evidence.MANIFEST]))


@dataclass(frozen=True)
class Contents:
    """Everything that a report is made from. `signer` is the name on the key, for a report that is issued."""

    record: RunRecord
    results: Results
    sections: Sequence[Section]
    manifest: evidence.Manifest
    reservations: Sequence[Text]
    signer: str | None = None
    revision: Revision | None = None


def compose(contents: Contents, config: Config, style: Style) -> Document:
    record, number = contents.record, contents.manifest.number
    marks = [_SIMULATED] * record.simulated + [_DRAFT] * (number is None)
    return Document(
        lab_name=config.lab.name,
        lab_address=config.lab.address,
        logo=read_logo(config.folder / config.lab.logo) if config.lab.logo else None,
        title=_title(record),
        identifier=Text("No. {number}", "nº {number}").format(number=number)
        if number
        else Text("(draft, run {run})", "(rascunho, execução {run})").format(run=record.run),
        subject=record.title,
        watermark=marks[0] if marks else "",
        marks=marks + [_NO_CERTIFICATE] * bool(contents.reservations),
        notices=list(_notices(contents, style)),
        cover=[
            _identification(record, config, style),
            _summary(contents, style),
            _authorisation(contents),
        ],
        small_print=[_SMALL_PRINT, config.report.statement],
        sections=[
            *([revision_section(contents.revision, record, contents.sections, style)] if contents.revision else []),
            method_section(record, contents.results, style),
            instruments_section(record, style),
            *contents.sections,
            limits_section(record, style),
            deviations_section(record, style),
            corrections_section(record, style),
            Section(Text("Notes", "Observações"), [Note(record.job.notes)] if record.job.notes else []),
            _provenance(contents),
        ],
        end=Text("End of the document", "Fim do documento"),
        paper=config.report.paper,
    )


def _title(record: RunRecord) -> Text:
    if is_calibration(record):
        return Text("Calibration certificate", "Certificado de calibração")
    return Text("Test report", "Relatório de ensaio")


def _notices(contents: Contents, style: Style) -> Iterator[Words]:
    if contents.manifest.number is None:
        yield Text(
            "This is a draft. No one has authorised it, and it has no number and no signature.",
            "Este é um rascunho. Ninguém o autorizou, e ele não tem número nem assinatura.",
        )
    if contents.reservations:
        opening = Text("This document is not a certificate.", "Este documento não é um certificado.")
        yield " ".join(style.words(sentence) for sentence in (opening, *contents.reservations))
    if contents.revision:
        yield Text(
            "Amendment to {number}, which it replaces. Section 1 shows what changed.",
            "Emenda ao documento {number}, que fica substituído. A seção 1 mostra o que mudou.",
        ).format(number=contents.revision.previous.number)


def _identification(record: RunRecord, config: Config, style: Style) -> Section:
    job = record.job
    models, serials = calibrated_items(record, style)
    dates = dict.fromkeys(time[:10] for time in (record.started, record.ended or record.started))
    items: list[tuple[Words, Cell]] = [
        (Text("Customer", "Cliente"), job.customer or _NOT_STATED),
        ("Item", job.item or models or _NOT_STATED),
        (Text("Identification of the item", "Identificação do item"), job.item_id or serials or _NOT_STATED),
        (Text("Condition on receipt", "Condição no recebimento"), job.condition or _NOT_STATED),
        (Text("Sampling", "Amostragem"), job.sampling or _NOT_STATED),
        (Text("Date of receipt", "Data de recebimento"), job.received or _NOT_STATED),
        (Text("Date of the work", "Data de realização"), style.words(Text(" to ", " a ")).join(dates)),
        (Text("Place of the work", "Local de realização"), config.lab.place or Text("the laboratory", "o laboratório")),
        (Text("Method", "Método"), method_name(record, style)),
        (Text("Carried out by", "Executado por"), job.operator or _NOT_STATED),
    ]
    return Section("", [Facts(items)])


def _summary(contents: Contents, style: Style) -> Section:
    headline = (block for section in contents.sections[:1] for block in section.blocks if isinstance(block, Facts))
    items = [item for item in next(headline, Facts([])).items if item[0] != VERDICT][:_MOST_PRINCIPAL_RESULTS]
    items.append((Text("Conformity", "Conformidade"), statement(contents.record, contents.results)))
    blocks = (block for section in contents.sections for block in section.blocks)
    if cautions := sum(isinstance(block, Note) and block.warning for block in blocks):
        marked = Text("{count}, marked in red among the results", "{count}, em destaque vermelho nos resultados")
        items.append((Text("Cautions", "Ressalvas"), marked.format(count=cautions)))
    count = len(departures(contents.record, style))
    listed = Text("{count}; see “Deviations and events”", "{count}; ver “Desvios e ocorrências”").format(count=count)
    items.append((Text("Deviations from the method", "Desvios do método"), listed if count else Text("none", "nenhum")))
    return Section(Text("Summary", "Resumo"), [Facts(items)])


def _authorisation(contents: Contents) -> Section:
    manifest = contents.manifest
    items: list[tuple[Words, Cell]] = [
        (Text("Authorised by", "Autorizado por"), manifest.authoriser or Text("no one yet", "ninguém, até o momento"))
    ]
    if manifest.number is None:
        items.append((Text("Drafted on", "Rascunho gerado em"), moment(manifest.made)))
    else:
        signed = Text("digital (PAdES), with the key of {name}", "digital (PAdES), com a chave de {name}")
        items.append((Text("Date of issue", "Data de emissão"), moment(manifest.made)))
        items.append((Text("Signature", "Assinatura"), signed.format(name=contents.signer)))
    return Section(Text("Authorisation", "Autorização"), [Facts(items)])


def _provenance(contents: Contents) -> Section:
    record, manifest = contents.record, contents.manifest
    software = Text(
        "irribench {ran} for the run, {now} for this document", "irribench {ran} na execução, {now} neste documento"
    ).format(ran=record.version, now=manifest.version)
    head = Text("Hash of the store at record {seq}", "Hash da base de dados no registro {seq}")
    run = Text("{run}, begun {time}, {status}", "{run}, início em {time}, {status}")
    items: list[tuple[Words, Cell]] = [
        (
            Text("Run", "Execução"),
            run.format(run=record.run, time=moment(record.started), status=STATUSES[record.status]),
        ),
        (Text("Why it ended", "Motivo do término"), record.reason if record.status != "completed" else ""),
        (Text("Seed of the simulation", "Semente da simulação"), record.seed if record.simulated else None),
        ("Software", f"irribench {manifest.version}" if record.version == manifest.version else software),
        (head.format(seq=manifest.head_seq), _in_groups(manifest.head_hash)),
        (Text("Signer's certificate, SHA-256", "Certificado do signatário, SHA-256"), _in_groups(manifest.fingerprint)),
    ]
    blocks: list[Block] = [Note(_HOW_TO_VERIFY), Facts([item for item in items if item[1] not in ("", None)])]
    return Section(Text("Data and verification", "Dados e verificação"), blocks)


def _in_groups(digits: str | None) -> str | None:
    """A SHA-256 as two lines of four groups."""
    return digits and fill(" ".join(wrap(digits, 8)), 35)
