"""The Morse code and its timing (ITU-R M.1677-1): a dash is 3 dots, and the gaps are 1, 3 and 7."""

CODE = {
    "A": ".-", "B": "-...", "C": "-.-.", "D": "-..", "E": ".", "F": "..-.", "G": "--.", "H": "....",
    "I": "..", "J": ".---", "K": "-.-", "L": ".-..", "M": "--", "N": "-.", "O": "---", "P": ".--.",
    "Q": "--.-", "R": ".-.", "S": "...", "T": "-", "U": "..-", "V": "...-", "W": ".--", "X": "-..-",
    "Y": "-.--", "Z": "--..", "0": "-----", "1": ".----", "2": "..---", "3": "...--", "4": "....-",
    "5": ".....", "6": "-....", "7": "--...", "8": "---..", "9": "----.", "/": "-..-.", "?": "..--..",
    ".": ".-.-.-", ",": "--..--", "=": "-...-", "+": ".-.-.",
}  # fmt: skip
SLOWEST, FASTEST = 5, 60
WORD_GAP = 7


def sendable(text: str) -> str:
    """Only what has a code. Any other character could be a command to a keyer or a radio."""
    return " ".join("".join(c for c in text.upper() if c in CODE or c.isspace()).split())


def dot_seconds(wpm: int) -> float:
    return 1.2 / min(max(wpm, SLOWEST), FASTEST)


def elements(text: str) -> list[tuple[bool, int]]:
    """Whether the key is down, and for how many dots. Each character brings the gap that follows it."""
    found = []
    for character in text:
        for sign in CODE.get(character, ""):
            found += [(True, 1 if sign == "." else 3), (False, 1)]
        found.append((False, 2 if character in CODE else WORD_GAP - 3))
    return found


def seconds(text: str, wpm: int) -> float:
    return sum(dots for _down, dots in elements(text)) * dot_seconds(wpm)
