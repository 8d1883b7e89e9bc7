"""The signers whom this user trusts. Trust goes to one exact certificate: anyone can make another in the same name."""

import codecs
import os
from dataclasses import dataclass
from pathlib import Path
from unicodedata import normalize

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.serialization import Encoding

from analysis.errors import InputError, suggestion
from bench.display.style import printable
from bench.store.files import write_whole

_SHORTEST_FINGERPRINT = 8


def home() -> Path:
    """The user's own folder for keys and trusted signers. It is outside every bench folder, and every backup."""
    return Path(os.environ.get("IRRIBENCH_HOME") or Path.home() / ".irribench").expanduser()


@dataclass(frozen=True)
class Identity:
    """The public side of a key."""

    certificate: x509.Certificate

    @property
    def name(self) -> str:
        common = self.certificate.subject.get_attributes_for_oid(x509.NameOID.COMMON_NAME)
        return " ".join(
            printable(str(common[0].value) if common else self.certificate.subject.rfc4514_string()).split()
        )

    @property
    def fingerprint(self) -> str:
        """The certificate's SHA-256."""
        return self.certificate.fingerprint(hashes.SHA256()).hex()

    @property
    def expires(self) -> str:
        return self.certificate.not_valid_after_utc.date().isoformat()

    @property
    def pem(self) -> bytes:
        return self.certificate.public_bytes(Encoding.PEM)

    def answers_to(self, wanted: str) -> bool:
        """Whether this is its name, or the start of its fingerprint."""
        digits = "".join(wanted.split()).replace(":", "").lower()
        by_fingerprint = len(digits) >= _SHORTEST_FINGERPRINT and self.fingerprint.startswith(digits)
        return by_fingerprint or same_name(self.name, wanted)


def same_name(one: str, other: str) -> bool:
    return normalize("NFC", one).casefold().split() == normalize("NFC", other).casefold().split()


def read_identity(path: Path) -> Identity:
    content = path.read_bytes()
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        content = content.decode("utf-16", errors="replace").encode()
    load = x509.load_pem_x509_certificate if b"-----BEGIN" in content else x509.load_der_x509_certificate
    try:
        return Identity(load(content))
    except ValueError:
        raise InputError(
            f"{path} is not a certificate. Ask the signer for the file that `irribench keys export` writes."
        ) from None


def identities_in(folder: Path) -> list[Identity]:
    return sorted(map(read_identity, folder.glob("*.pem")), key=lambda identity: (identity.name, identity.expires))


def only_match(identities: list[Identity], wanted: str, what: str) -> Identity:
    found = [identity for identity in identities if identity.answers_to(wanted)]
    if not found:
        raise InputError(f"There is no {what} named '{wanted}'. {suggestion(wanted, (one.name for one in identities))}")
    if len(found) > 1:
        choices = ", ".join(f"{one.fingerprint[:16]} (expires {one.expires})" for one in found)
        raise InputError(f"More than one {what} is named '{wanted}'. Give a fingerprint in its place: {choices}.")
    return found[0]


def _trusted_file(identity: Identity) -> Path:
    return home() / "trusted" / f"{identity.fingerprint}.pem"


def trusted_signers() -> list[Identity]:
    return identities_in(home() / "trusted")


def is_trusted(identity: Identity) -> bool:
    return _trusted_file(identity).is_file()


def trust(identity: Identity) -> None:
    home().mkdir(mode=0o700, parents=True, exist_ok=True)
    write_whole(_trusted_file(identity), identity.pem, private=True)


def distrust(signer: str) -> Identity:
    identity = only_match(trusted_signers(), signer, "trusted signer")
    _trusted_file(identity).unlink()
    return identity
