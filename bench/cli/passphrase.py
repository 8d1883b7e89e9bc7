"""The passphrase of a signing key. It is never an option, which would leave it in the shell's history."""

import os
import sys

import typer

from analysis.errors import InputError

VARIABLE = "IRRIBENCH_PASSPHRASE"


def ask_passphrase(question: str, *, twice: bool = False) -> str:
    if given := os.environ.get(VARIABLE):
        return given
    if not (sys.stdin and sys.stdin.isatty()):
        raise InputError(f"A passphrase is needed, and there is no terminal to ask on. Set {VARIABLE}.")
    return str(typer.prompt(question, hide_input=True, confirmation_prompt=twice, err=True))
