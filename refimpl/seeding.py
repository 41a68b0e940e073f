"""Randomness that can be asked for at any one place, without drawing what comes before it."""

from hashlib import blake2b


def keyed(*key: object) -> int:
    """128 bits that depend on the key alone. Guarantees take them for independent and uniform."""
    return int.from_bytes(blake2b(repr(key).encode(), digest_size=16).digest())
