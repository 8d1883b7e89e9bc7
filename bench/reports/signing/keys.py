"""The user's signing keys: encrypted files that only their owner can read, each beside its certificate."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.kdf.scrypt import Scrypt
from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, pkcs12

from analysis.errors import InputError
from bench.reports.signing.trust import Identity, home, identities_in, only_match, same_name, trust
from bench.store.files import write_whole

# RSA is what every PDF reader can check.
_KEY_BITS = 3072
_LIFETIME = timedelta(days=3653)
_LONGEST_NAME_BYTES = 64


@dataclass(frozen=True)
class UnlockedKey:
    identity: Identity
    private: rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey = field(repr=False)
    issuers: Sequence[x509.Certificate] = ()


def own_keys() -> list[Identity]:
    return identities_in(home() / "keys")


def find_key(name: str | None = None) -> Identity:
    """The key with this name or fingerprint; with none given, the only key."""
    keys = own_keys()
    if not keys:
        raise InputError("There is no signing key yet. Make one with `irribench keys create NAME`.")
    if name is not None:
        return only_match(keys, name, "key")
    if len(keys) > 1:
        raise InputError(f"There are several keys. Choose one with --key: {', '.join(key.name for key in keys)}.")
    return keys[0]


def check_new_name(name: str) -> str:
    """The name, tidied, if a new key may have it."""
    name = " ".join(name.split())
    if not name or not name.isprintable() or len(name.encode()) > _LONGEST_NAME_BYTES:
        raise InputError(f"A key is named after its owner, in 1 to {_LONGEST_NAME_BYTES} letters. Give such a name.")
    if any(same_name(key.name, name) for key in own_keys()):
        raise InputError(f"There is already a key named '{name}', and it was left as it is. Choose another name.")
    return name


def create_key(name: str, passphrase: str) -> Identity:
    """A new key with a self-signed certificate, trusted by this user."""
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, check_new_name(name))])
    private = rsa.generate_private_key(public_exponent=65537, key_size=_KEY_BITS)
    now = datetime.now(UTC)
    signing_only = x509.KeyUsage(
        digital_signature=True,
        content_commitment=True,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=False,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
    certificate = (
        x509.CertificateBuilder(subject, subject, private.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + _LIFETIME)
        .add_extension(signing_only, critical=True)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(private.public_key()), critical=False)
        .sign(private, hashes.SHA256())
    )
    return _keep(UnlockedKey(Identity(certificate), private), passphrase)


def import_key(path: Path, passphrase: str) -> Identity:
    """Keep the key of a PKCS#12 file. The passphrase opens the file, if it has one, and protects the copy."""
    content = path.read_bytes()
    key = _open(content, passphrase.encode(errors="backslashreplace") or None) or _open(content, None)
    if key is None:
        raise InputError(
            f"{path} could not be opened. Check the passphrase, and that it is a PKCS#12 file (.p12, .pfx) "
            "with an RSA or ECDSA key and its certificate."
        )
    if key.identity in own_keys():
        raise InputError(f"The key of {key.identity.name} is already here. See it with `irribench keys list`.")
    return _keep(key, passphrase)


def export_certificate(name: str | None, out: Path) -> Identity:
    identity = find_key(name)
    if out.is_file() and out.read_bytes() != identity.pem:
        raise InputError(f"{out} already exists, and was left alone. Give another name.")
    write_whole(out, identity.pem)
    return identity


def unlock(identity: Identity, passphrase: str) -> UnlockedKey:
    certificate = identity.certificate
    if not certificate.not_valid_before_utc <= datetime.now(UTC) <= certificate.not_valid_after_utc:
        raise InputError(
            f"The certificate of {identity.name} is valid from {certificate.not_valid_before_utc:%Y-%m-%d} to "
            f"{identity.expires} only. Check this computer's date, or use another key."
        )
    key = _open(_key_file(identity).read_bytes(), _stretched(passphrase, identity))
    if key is None:
        raise InputError(f"That passphrase does not open the key of {identity.name}. Nothing was signed; try again.")
    return key


def _key_file(identity: Identity) -> Path:
    return home() / "keys" / f"{identity.fingerprint}.key"


def _open(content: bytes, secret: bytes | None) -> UnlockedKey | None:
    try:
        private, certificate, issuers = pkcs12.load_key_and_certificates(content, secret)
    except ValueError:
        return None
    if certificate is None or not isinstance(private, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
        return None
    return UnlockedKey(Identity(certificate), private, issuers)


def _stretched(passphrase: str, identity: Identity) -> bytes:
    """PKCS#12 by itself lets a thief try passphrases quickly; scrypt makes each try cost time and memory."""
    scrypt = Scrypt(salt=bytes.fromhex(identity.fingerprint), length=32, n=2**16, r=8, p=1)
    return scrypt.derive(passphrase.encode(errors="backslashreplace")).hex().encode()


def _keep(key: UnlockedKey, passphrase: str) -> Identity:
    if not passphrase:
        raise InputError("A key is kept only under a passphrase. Give one that is not empty.")
    identity = key.identity
    encryption = BestAvailableEncryption(_stretched(passphrase, identity))
    sealed = pkcs12.serialize_key_and_certificates(None, key.private, identity.certificate, key.issuers, encryption)
    trust(identity)
    write_whole(_key_file(identity), sealed, private=True)
    write_whole(_key_file(identity).with_suffix(".pem"), identity.pem, private=True)
    return identity
