"""`keys`: signing keys, and the signers that this user trusts."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bench.cli.invocation import JsonOption, print_json
from bench.cli.passphrase import ask_passphrase

if TYPE_CHECKING:
    from bench.reports.signing.trust import Identity

keys = typer.Typer(help="Signing keys and trusted signers. With no command, list them.")


def register(app: typer.Typer) -> None:
    app.add_typer(keys, name="keys")


def _described(identity: "Identity") -> str:
    return f"{identity.name} (SHA-256 {identity.fingerprint}, valid until {identity.expires})"


@keys.callback(invoke_without_command=True)
def _by_default(context: typer.Context) -> None:
    if context.invoked_subcommand is None:
        list_keys()


@keys.command()
def create(name: Annotated[str, typer.Argument(help="The owner's name, as reports will show it.")]) -> None:
    """Make a signing key. The passphrase is asked for, or taken from IRRIBENCH_PASSPHRASE."""
    from bench.reports.signing.keys import check_new_name, create_key

    identity = create_key(check_new_name(name), ask_passphrase("Passphrase for the new key", twice=True))
    print(f"Made the key of {_described(identity)}.")


@keys.command("import")
def import_(file: Annotated[Path, typer.Argument(help="A PKCS#12 file (.p12 or .pfx).")]) -> None:
    """Take in the lab's own key. It keeps the file's passphrase."""
    from bench.reports.signing.keys import import_key

    print(f"Imported the key of {_described(import_key(file, ask_passphrase(f'Passphrase of {file.name}')))}.")


@keys.command("list")
def list_keys(as_json: JsonOption = False) -> None:
    """List your own keys and the signers that you trust."""
    from bench.reports.signing.keys import own_keys
    from bench.reports.signing.trust import trusted_signers

    own, trusted = own_keys(), trusted_signers()
    everyone = own + [identity for identity in trusted if identity not in own]
    if as_json:
        facts = [{"name": one.name, "fingerprint": one.fingerprint, "expires": one.expires} for one in everyone]
        pairs = zip(facts, everyone, strict=True)
        print_json([fact | {"own": one in own, "trusted": one in trusted} for fact, one in pairs])
        return
    for one in everyone:
        standing = ["own key"] * (one in own) + ["trusted" if one in trusted else "not trusted"]
        print(f"{_described(one)}: {', '.join(standing)}")
    if not everyone:
        print("There are no keys yet. Make one with `irribench keys create NAME`.")


@keys.command()
def export(
    out: Annotated[Path, typer.Option(metavar="FILE", help="Where to write the certificate.")],
    name: Annotated[str | None, typer.Argument(help="The key, if there are several.")] = None,
) -> None:
    """Write a key's public certificate, for customers to trust. It holds no secret."""
    from bench.reports.signing.keys import export_certificate

    print(f"Wrote the certificate of {_described(export_certificate(name, out))} to {out}.")


@keys.command()
def trust(file: Annotated[Path, typer.Argument(help="A certificate, from `keys export`.")]) -> None:
    """Trust the reports signed under a certificate."""
    from bench.reports.signing import trust as signers

    identity = signers.read_identity(file)
    signers.trust(identity)
    print(f"Now trusted: {_described(identity)}.")


@keys.command()
def distrust(signer: Annotated[str, typer.Argument(help="A name, or the start of a fingerprint.")]) -> None:
    """Stop trusting a signer, as when a key is lost."""
    from bench.reports.signing import trust as signers

    print(f"No longer trusted: {_described(signers.distrust(signer))}.")
