"""The limits of each standard, one module apiece. A lab changes them under `[limits.NAME]` in its config."""

from importlib import import_module
from pkgutil import iter_modules
from typing import ClassVar

from protocols.parameters import Parameters, flag
from protocols.wording import Text

MARKS = {
    "T": Text("as quoted or practised in a published thesis", "conforme citado ou praticado em tese publicada"),
    "S": Text("from a public summary of the standard", "de um resumo público da norma"),
    "U": Text("not confirmed against the standard's text", "não confirmado no texto da norma"),
    "P": Text("irribench's own default", "padrão do próprio irribench"),
}


class Standard(Parameters):
    """A standard's limits. Each carries a `mark` from MARKS, which says where its default comes from."""

    name: ClassVar[str]
    title: ClassVar[str]

    confirmed: bool = flag("no", Text("Limits confirmed by the laboratory", "Limites confirmados pelo laboratório"))


def all_standards() -> dict[str, type[Standard]]:
    for module in iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")
    return {kind.name: kind for kind in Standard.__subclasses__() if kind.__module__.startswith(__name__)}
