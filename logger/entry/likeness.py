"""Whether one typed word could be another, miscopied or mistyped."""

from rapidfuzz.distance import OSA

from contests.places.calls import is_call, split_call


def resembles(call: str, other: str) -> bool:
    """Whether the one could be the other, miscopied. Any call may complete a mere part of one."""
    if not is_call(call) or call in other or other in call:
        return True
    one, two = split_call(call).home, split_call(other).home
    if OSA.distance(one, two) <= (2 if min(len(one), len(two)) > 4 else 1):
        return True
    return one[-3:] == two[-3:]  # only the prefix was wrong


def zeros_as_o(word: str) -> list[str]:
    """The word with an O in place of each zero in turn, and of all."""
    singly = [f"{word[:at]}O{word[at + 1 :]}" for at, character in enumerate(word) if character == "0"]
    return [*singly, word.replace("0", "O")] if singly else []


def is_slip_for(slip: str, word: str) -> bool:
    slip, word = slip.replace("O", "0"), word.replace("O", "0")
    return word.startswith(slip) or OSA.distance(slip, word) <= (2 if len(word) > 4 else 1)
