"""The user's settings file, and what wsem remembers by itself."""

import contextlib
import os
import re
import secrets
from pathlib import Path
from typing import Annotated, Literal

import msgspec
import platformdirs
from msgspec import Meta
from msgspec.structs import replace

from contests.bands import Mode
from contests.qso import Entrant
from wsem_base import files, places, schema
from wsem_base.errors import WsemError

_RECENT_LOGS = 20

Continent = Literal["AF", "AN", "AS", "EU", "NA", "OC", "SA"]


class Settings(schema.Table, frozen=True):
    """The keys of settings.toml. They are promised to users: add keys, and never remove one."""

    language: Literal["en", "ru"] | None = None
    theme: Literal["dark", "light"] = "dark"
    wpm: Annotated[int, Meta(ge=5, le=60)] = 28
    esm: bool = True
    esm_phone: bool | None = None  # None follows `esm`
    cut_numbers: Literal["none", "leading", "all"] = "leading"
    leading_zeros: bool = True
    autosend: Annotated[int, Meta(ge=0, le=12)] = 0  # 0 is off
    cq_pause: Annotated[float, Meta(ge=0.2, le=120)] = 3.0
    off_limits: Literal["refuse", "warn"] = "refuse"
    spot_minutes: Annotated[int, Meta(ge=1, le=1440)] = 20
    microphone: str = ""
    scp: str = ""
    history: tuple[str, ...] = ()
    udp: str = ""
    scoreboard: str = ""
    keys: dict[str, str | tuple[str, ...]] = {}
    spot_modes: tuple[Mode, ...] = ()
    spot_continents: tuple[Continent, ...] = ()
    mouse: bool = True


class Equipment(msgspec.Struct, frozen=True):
    rigs: tuple[str, ...] = ()
    keyers: tuple[str, ...] = ()
    rotator: str = ""
    voices: tuple[str, ...] = ()
    histories: tuple[str, ...] = ()


class RecentLog(msgspec.Struct, frozen=True):
    path: str
    title: str
    # Kept here and not in the log, since it belongs to this computer.
    equipment: Equipment = Equipment()
    way: str = ""  # from the settings folder, in case both move


class Remembered(msgspec.Struct, frozen=True):
    entrant: Entrant | None = None
    recent: tuple[RecentLog, ...] = ()  # newest first

    def equipment_for(self, log: Path) -> Equipment:
        return next((r.equipment for r in self.recent if r.path == str(log.resolve())), Equipment())


def home() -> Path:
    return Path(os.environ.get("WSEM_HOME") or platformdirs.user_config_dir("wsem", appauthor=False))


def installation(*, anew: bool = False) -> str:
    """A mark of this computer that outlasts a change of its name. Empty where it cannot be kept."""
    path = home() / "computer"
    with contextlib.suppress(OSError, ValueError):
        if not anew and re.fullmatch("[0-9a-f]{16}", mark := path.read_text("ascii")):
            return mark
    try:
        files.write_atomically(path, (mark := secrets.token_hex(8)).encode())
    except WsemError:
        return ""
    return mark


def logs_folder() -> Path:
    """Where the set-up form puts new logs."""
    return home() / "logs" if os.environ.get("WSEM_HOME") else platformdirs.user_documents_path() / "wsem"


def settings_path() -> Path:
    return home() / "settings.toml"


def load_settings() -> Settings:
    path = settings_path()
    if not path.is_file():
        return Settings()
    return schema.convert(files.parse_toml(files.read_text(path), str(path)), Settings, str(path))


def save_setting(key: str, value: str) -> None:
    """The rest of the file stays as the user wrote it, comments included."""
    import tomlkit

    path = settings_path()
    load_settings()  # a file with a mistake in it is explained, not rewritten
    document = tomlkit.parse(files.read_text(path) if path.is_file() else "")
    document[key] = value
    files.write_atomically(path, tomlkit.dumps(document).encode())


def remembered() -> Remembered:
    """It is only a convenience, so a file that cannot be read counts as empty."""
    try:
        known = msgspec.json.decode((home() / "remembered.json").read_bytes(), type=Remembered)
    except (OSError, ValueError, msgspec.MsgspecError):
        return Remembered()
    recent = (replace(log, path=places.found_again(log.path, log.way, home())) for log in known.recent)
    return replace(known, recent=tuple(recent))


def remember(log: Path, title: str, entrant: Entrant | None, equipment: Equipment | None = None) -> None:
    known, way = remembered(), places.way_to(log, home())
    latest = RecentLog(str(log.resolve()), title, equipment or known.equipment_for(log), way)
    recent = (latest, *(other for other in known.recent if other.path != latest.path))
    known = replace(known, entrant=entrant or known.entrant, recent=recent[:_RECENT_LOGS])
    try:
        files.write_atomically(home() / "remembered.json", msgspec.json.format(msgspec.json.encode(known)))
    except WsemError:
        return  # a read-only home must not keep the operator from logging
