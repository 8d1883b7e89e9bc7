"""Doubts about a result: under `warnings` in English, and under `cautions` in both languages, for the report."""

from protocols.record import Results
from protocols.sections import Note
from protocols.wording import Text, Words, words_from_json, words_to_json


def warn(results: Results, *cautions: Words) -> Results:
    """Add each caution once, and give the results back."""
    results.setdefault("warnings", [])
    results.setdefault("cautions", [])
    for caution in cautions:
        if str(caution) not in results["warnings"]:
            results["warnings"].append(str(caution))
            results["cautions"].append(words_to_json(caution))
    return results


def caution_notes(results: Results) -> list[Note]:
    return [Note(words_from_json(caution), warning=True) for caution in results["cautions"]]


def no_result_notes(results: Results) -> list[Note]:
    """In place of results with no point. Where points were measured and left out, the cautions say why."""
    if results["cautions"]:
        return [Note(Text("No point gives a result.", "Nenhum ponto fornece resultado.")), *caution_notes(results)]
    return [Note(Text("No point has been measured.", "Nenhum ponto foi medido."))]
