"""Tests set up once and used again: saved recipes, and the last run with its next specimen."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from bench.config.file import Config
from bench.store.ledger import Entry, Ledger
from protocols.record import Job, RunRecord

_KIND = "recipe"


@dataclass(frozen=True)
class Recipe:
    """`settings` are as they would be typed."""

    protocol: str
    settings: Mapping[str, str]


def saved_recipes(config: Config) -> dict[str, Recipe]:
    if not config.store_path.exists():
        return {}
    with Ledger(config.store_path) as ledger:
        latest = {record.subject: record.body for record in ledger.records([_KIND])}
    return {name: Recipe(body["protocol"], body["settings"]) for name, body in sorted(latest.items()) if body}


def save_recipe(config: Config, name: str, recipe: Recipe | None) -> None:
    """It takes the place of any recipe so named. None only takes that one away."""
    body = {"protocol": recipe.protocol, "settings": dict(recipe.settings)} if recipe else {}
    with Ledger(config.store_path) as ledger:
        ledger.append(Entry(_KIND, " ".join(name.split()), body))


def same_again(record: RunRecord) -> tuple[Recipe, Job]:
    """The same test, for the next specimen. What was said of the last specimen alone is left out."""
    recipe = Recipe(record.protocol, {setting.name: setting.typed for setting in record.settings})
    return recipe, replace(record.job, item_id=next_identifier(record.job.item_id), condition="", notes="")


def next_identifier(identifier: str) -> str:
    """N-009 is followed by N-010. One that ends in no number has no successor."""
    if found := re.fullmatch(r"(.*?)([0-9]{1,12})", identifier):
        return f"{found[1]}{int(found[2]) + 1:0{len(found[2])}}"
    return ""
