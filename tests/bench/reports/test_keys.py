import os
from datetime import UTC, datetime, timedelta

import pytest
import typst
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, pkcs12

from analysis.errors import InputError
from bench.reports.signing.keys import find_key, import_key, unlock
from bench.reports.signing.signature import sign_pdf, signer_of
from bench.reports.signing.trust import home


@pytest.fixture(autouse=True)
def passphrase(monkeypatch):
    monkeypatch.setenv("IRRIBENCH_PASSPHRASE", "água mole")


def labs_own_file(path, name="Laboratory", days_left=30):
    """A PKCS#12 file as an authority would hand it out: an ECDSA key, its certificate and the issuer's."""
    authority, private = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))

    def certificate(common_name, key):
        subject, issuer = (x509.Name.from_rfc4514_string(f"CN={one}") for one in (common_name, "Test Authority"))
        end = datetime.now(UTC) + timedelta(days=days_left)
        builder = x509.CertificateBuilder(issuer, subject, key.public_key(), x509.random_serial_number())
        return builder.not_valid_before(end - timedelta(days=365)).not_valid_after(end).sign(authority, hashes.SHA256())

    chain = [certificate("Test Authority", authority)]
    encryption = BestAvailableEncryption("água mole".encode())
    path.write_bytes(
        pkcs12.serialize_key_and_certificates(None, private, certificate(name, private), chain, encryption)
    )
    return path


def test_a_new_key_is_encrypted_private_trusted_and_never_replaced(irribench, tmp_path):
    assert irribench("keys", "create", "../Test Signatory").status == 0
    (listed,) = irribench("keys", "list", "--json").json
    assert (listed["name"], listed["own"], listed["trusted"]) == ("../Test Signatory", True, True)
    assert list(tmp_path.iterdir()) == []
    (kept,) = home().glob("keys/*.key")
    with pytest.raises(ValueError, match="Invalid password"):
        pkcs12.load_key_and_certificates(kept.read_bytes(), None)
    if os.name == "posix":
        assert {path.stat().st_mode & 0o077 for path in home().rglob("*")} == {0}
    with pytest.raises(InputError, match="passphrase does not open"):
        unlock(find_key(), "pedra dura")
    again = irribench("keys", "create", "../test  signatory")
    assert again.status == 1
    assert "already a key" in again.err


def test_with_no_terminal_and_no_passphrase_the_cure_is_named(irribench, monkeypatch):
    monkeypatch.delenv("IRRIBENCH_PASSPHRASE")
    outcome = irribench("keys", "create", "Test Signatory")
    assert outcome.status == 1
    assert "Set IRRIBENCH_PASSPHRASE" in outcome.err


def test_the_labs_own_key_signs(irribench, tmp_path):
    assert irribench("keys", "import", labs_own_file(tmp_path / "lab.p12")).status == 0
    key = unlock(find_key("laboratory"), "água mole")
    assert signer_of(sign_pdf(typst.compile(b"Text"), key, "Test")) == key.identity


def test_an_expired_key_does_not_sign_and_its_renewal_is_chosen_by_fingerprint(tmp_path):
    old, new = (import_key(labs_own_file(tmp_path / "lab.p12", days_left=days), "água mole") for days in (-1, 30))
    with pytest.raises(InputError, match="is valid from"):
        unlock(old, "água mole")
    with pytest.raises(InputError, match="Give a fingerprint"):
        find_key("Laboratory")
    with pytest.raises(InputError, match="Choose one with --key"):
        find_key()
    assert find_key(new.fingerprint[:8].upper()) == new


def test_a_customer_trusts_an_exported_certificate_and_can_take_that_back(irribench, tmp_path, monkeypatch):
    irribench("keys", "import", labs_own_file(tmp_path / "lab.p12"))
    assert irribench("keys", "export", "--out", "lab.pem").status == 0
    assert b"PRIVATE" not in (tmp_path / "lab.pem").read_bytes()
    monkeypatch.setenv("IRRIBENCH_HOME", str(tmp_path / "customer"))
    assert "not a certificate" in irribench("keys", "trust", "lab.p12").err
    assert "could not be opened" in irribench("keys", "import", "lab.pem").err
    assert irribench("keys", "trust", "lab.pem").status == 0
    assert [(one["own"], one["trusted"]) for one in irribench("keys", "list", "--json").json] == [(False, True)]
    assert irribench("keys", "distrust", "Laboratory").status == 0
    assert irribench("keys", "list", "--json").json == []
