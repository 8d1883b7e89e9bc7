"""The PAdES signature of a PDF: adding it, and checking that it holds for every byte of the file."""

import io
import logging
import warnings

from asn1crypto import cms
from asn1crypto import x509 as asn1_x509
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa
from cryptography.hazmat.primitives.serialization import Encoding
from pyhanko_certvalidator.registry import SimpleCertificateStore

from analysis.errors import InputError
from bench.reports.signing.keys import UnlockedKey
from bench.reports.signing.trust import Identity

with warnings.catch_warnings():
    # pyHanko imports DSA, which nothing here uses, and cryptography would tell the user that it is deprecated.
    warnings.filterwarnings("ignore", "DSA is deprecated")
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign import signers
    from pyhanko.sign.fields import SigSeedSubFilter
    from pyhanko.sign.general import SigningError
    from pyhanko.sign.validation import EmbeddedPdfSignature, SignatureCoverageLevel
    from pyhanko.sign.validation.generic_cms import validate_sig_integrity

# pyHanko logs a traceback for each fault that it finds, and these are reported here in a sentence.
logging.getLogger("pyhanko").addHandler(logging.NullHandler())

_SIGNATURE_BYTES = 4096


class BrokenSignatureError(InputError):
    """The file is not as it was signed, or was never signed."""


class _SignatureWriter(IncrementalPdfFileWriter):
    def _update_meta(self) -> None:
        """Leave the metadata as Typst wrote it: pyHanko would rename the XMP prefixes that PDF/A prescribes."""


class _KeySigner(signers.Signer):
    """Signs with the key as it was unlocked. pyHanko's own signer would load and check it a second time."""

    def __init__(self, key: UnlockedKey, chain: list[bytes]) -> None:
        own, *others = (asn1_x509.Certificate.load(certificate) for certificate in chain)
        issuers = SimpleCertificateStore()  # type: ignore[no-untyped-call]
        issuers.register_multiple(others)
        super().__init__(signing_cert=own, cert_registry=issuers)
        self._private = key.private

    async def async_sign_raw(self, data: bytes, digest_algorithm: str, dry_run: bool = False) -> bytes:
        if isinstance(self._private, rsa.RSAPrivateKey):
            return self._private.sign(data, padding.PKCS1v15(), hashes.SHA256())
        return self._private.sign(data, ec.ECDSA(hashes.SHA256()))


def sign_pdf(pdf: bytes, key: UnlockedKey, reason: str) -> bytes:
    """The signature has no appearance of its own, so the file stays PDF/A: the page says who authorised it."""
    chain = [one.public_bytes(Encoding.DER) for one in (key.identity.certificate, *key.issuers)]
    details = signers.PdfSignatureMetadata(
        field_name="Authorisation", md_algorithm="sha256", subfilter=SigSeedSubFilter.PADES, reason=reason
    )
    hex_digits = 2 * (_SIGNATURE_BYTES + sum(map(len, chain)))
    signed = io.BytesIO()
    try:
        # PDF/A wants each object to start a line, and Typst ends its file without a line break.
        writer = _SignatureWriter(io.BytesIO(pdf + b"\n"))
        signers.sign_pdf(writer, details, _KeySigner(key, chain), bytes_reserved=hex_digits, output=signed)
    except SigningError as error:
        raise InputError(f"The key of {key.identity.name} could not sign: {error} Try another key.") from error
    return signed.getvalue()


def signer_of(pdf: bytes) -> Identity:
    """Whose key signed exactly these bytes. No certificate path is built, so nothing is ever fetched."""
    if not pdf.startswith(b"%PDF-"):
        raise BrokenSignatureError("It is not a PDF.")
    try:
        return _checked_signer(pdf)
    except BrokenSignatureError:
        raise
    except Exception as error:
        # A parser that is given damaged bytes may raise anything.
        raise BrokenSignatureError("It is damaged, or was changed after it was signed: it cannot be read.") from error


def _checked_signer(pdf: bytes) -> Identity:
    signatures = PdfFileReader(io.BytesIO(pdf)).embedded_signatures
    if not signatures:
        raise BrokenSignatureError("It has no signature, so it is a draft or a copy, and not an issued report.")
    if len(signatures) > 1:
        raise BrokenSignatureError("It was signed again after it was issued, so it is no longer the file issued.")
    (signature,) = signatures
    if signature.evaluate_signature_coverage() != SignatureCoverageLevel.ENTIRE_FILE:
        raise BrokenSignatureError("It was changed after it was signed: the signature does not cover the whole file.")
    intact, valid = validate_sig_integrity(
        signature.signer_info, signature.signer_cert, "data", signature.compute_digest()
    )
    if not (intact and valid and _envelope_untouched(pdf, signature)):
        raise BrokenSignatureError("It was changed after it was signed: the signature does not match its content.")
    return Identity(x509.load_der_x509_certificate(signature.signer_cert.dump()))


def _envelope_untouched(pdf: bytes, signature: EmbeddedPdfSignature) -> bool:
    """A signature cannot cover its own wrapping and padding, so these are rebuilt and compared."""
    given, certificate = signature.signer_info, signature.signer_cert
    signer = {
        "version": "v1",
        "sid": {"issuer_and_serial_number": {"issuer": certificate.issuer, "serial_number": certificate.serial_number}},
        "digest_algorithm": {"algorithm": "sha256"},
        "signed_attrs": given["signed_attrs"],
        "signature_algorithm": {
            "algorithm": "sha256_rsa" if certificate.public_key.algorithm == "rsa" else "sha256_ecdsa"
        },
        "signature": given["signature"].native,
    }
    content = {
        "version": "v1",
        "digest_algorithms": [{"algorithm": "sha256"}],
        "encap_content_info": {"content_type": "data"},
        "certificates": signature.signed_data["certificates"],
        "signer_infos": [signer],
    }
    digits = cms.ContentInfo({"content_type": "signed_data", "content": content}).dump().hex().upper()
    _, start, end, _ = signature.byte_range
    return pdf[start:end] == f"<{digits.ljust(end - start - 2, '0')}>".encode()
