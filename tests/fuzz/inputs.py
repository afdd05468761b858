"""The form of an input; see fuzz.h."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SEPARATOR = b"<~~>"


def seed(variant, *parts):
    return bytes([variant]) + SEPARATOR.join(
        part.encode() if isinstance(part, str) else part for part in parts)
