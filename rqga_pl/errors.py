"""The exceptions and the warning of the public interface."""

from rqga_backends.errors import DeviceError, InputError, RQGAWarning, TooLargeError

__all__ = ["DeviceError", "InputError", "RQGAWarning", "TooLargeError"]
