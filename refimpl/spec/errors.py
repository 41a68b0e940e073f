"""Every error that refimpl raises on purpose."""


class RefimplError(Exception):
    """The root of all expected errors."""


class InputError(RefimplError, ValueError):
    """A file, an argument or a value is malformed."""


class LimitError(InputError):
    """Well-formed input goes past a stated limit."""


class CertificateError(RefimplError):
    """A certificate does not prove what it claims."""
