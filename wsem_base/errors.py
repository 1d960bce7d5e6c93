"""The one exception that users see."""


class WsemError(Exception):
    """The input or the call was unusable. The message names the cause, in the user's language."""


def reason(error: BaseException) -> str:
    """An error's own words, without Python's "[Errno 28]" in front."""
    return (error.strerror if isinstance(error, OSError) else None) or str(error) or type(error).__name__
