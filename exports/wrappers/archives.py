"""Zip, tar, 7z and RAR archives, and gzip, bzip2 and xz. Read in memory: no name inside reaches the disk."""

import bz2
import gzip
import io
import lzma
import re
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import NamedTuple

from exports.logfile import MAX_FILE_BYTES
from exports.wrappers.limits import MAX_ARCHIVED_FILES, MAX_UNPACKED_BYTES, Allowance, too_many_files
from wsem_base import text
from wsem_base.errors import WsemError
from wsem_base.files import MEGABYTE
from wsem_base.i18n import _

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_ZIP_MEMBER = b"PK\x01\x02"
_SEVEN_ZIP = b"7z\xbc\xaf"
_RAR = b"Rar!\x1a\x07"
_GZIP = b"\x1f\x8b"
_XZ = b"\xfd7zXZ"
_COMPRESSED = re.compile(rb"\x1f\x8b|\xfd7zXZ|BZh[1-9]1AY")
_DOCUMENT_PARTS = {"[Content_Types].xml", "mimetype"}  # Office files are zip archives too
_UNICODE_PATH = 0x7075  # the extra field of a zip member in which WinRAR and 7-Zip repeat its name
_DAMAGE = (
    zipfile.BadZipFile,
    tarfile.TarError,
    zlib.error,
    lzma.LZMAError,
    OSError,
    EOFError,
    ValueError,
    OverflowError,
    RuntimeError,
)


class Member(NamedTuple):
    name: str
    content: bytes = b""
    problem: str = ""  # why there is no content


def is_archive(data: bytes) -> bool:
    return data.startswith((*_ZIP, _SEVEN_ZIP, _RAR)) or bool(_COMPRESSED.match(data)) or _is_tar(data)


def members(data: bytes, name: str, allowance: Allowance) -> Iterator[Member]:
    """Raises WsemError where the archive, or the rest of it, cannot be read."""
    try:
        if _is_tar(data):
            yield from _of_tar(data, allowance)
        elif data.startswith(_ZIP):
            yield from _of_zip(data, allowance)
        elif data.startswith(_SEVEN_ZIP):
            yield from _of_seven_zip(data, allowance)
        elif data.startswith(_RAR):
            yield from _of_rar(data, allowance)
        else:
            yield from _of_compressed(data, name, allowance)
    except _DAMAGE as error:
        raise WsemError(_damaged()) from error


def _damaged() -> str:
    """The libraries' own words are in English, and of no use to the reader."""
    return _("The archive is damaged or cut short; ask for it again")


def _too_large(name: str) -> Member:
    size = MAX_FILE_BYTES // MEGABYTE
    return Member(name, problem=_("{path} is larger than the limit of {size} MB", path=name, size=size))


def _of_zip(data: bytes, allowance: Allowance) -> Iterator[Member]:
    if data.count(_ZIP_MEMBER) > MAX_ARCHIVED_FILES:  # even listing so many would take long
        raise too_many_files()
    archive = zipfile.ZipFile(io.BytesIO(data))
    if _DOCUMENT_PARTS.intersection(archive.namelist()):
        raise WsemError(_("Of office documents, only .docx, .rtf, .xlsx and .xls are read"))
    listed = [each for each in archive.infolist() if not each.filename.endswith(("/", "\\"))]
    allowance.spend(len(listed), sum(each.file_size for each in listed if each.file_size <= MAX_FILE_BYTES))
    for each in listed:
        yield zip_member(archive, each)


def _zip_name(info: zipfile.ZipInfo) -> str:
    """From the name as it is stored, since Pythons differ in what they make of it."""
    if info.flag_bits & 0x800:  # UTF-8
        return info.filename
    stored, extra = info.orig_filename.encode("cp437", "replace"), info.extra
    while len(extra) >= 4:
        kind, size = struct.unpack("<HH", extra[:4])
        field, extra = extra[4 : 4 + size], extra[4 + size :]
        if kind == _UNICODE_PATH and field[1:5] == struct.pack("<L", zlib.crc32(stored)) and field[5:]:
            return text.decode(field[5:], "utf-8")
    return _in_packers_code_page(stored)


def _in_packers_code_page(name: bytes) -> str:
    """A name is too short to guess from, so what Russian Windows packs with is taken if it gives letters."""
    if not text.is_utf8(name) and re.fullmatch("[ -~А-яЁё№]*", russian := name.decode("cp866")):
        return russian
    return text.decode(name)


def zip_member(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> Member:
    name = _zip_name(info)
    if info.file_size > MAX_FILE_BYTES:
        return _too_large(name)
    if info.flag_bits & 1:
        return Member(name, problem=_("The archive is locked with a password"))
    # zipfile bounds the output of these two only, and the stated size may be a lie.
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return Member(name, problem=_("The archive uses an unusual compression method; unpack it"))
    try:
        with archive.open(info) as file:
            return Member(name, file.read(info.file_size + 1))
    except _DAMAGE:
        return Member(name, problem=_damaged())


def _is_tar(data: bytes) -> bool:
    if data[257:262] == b"ustar" and b"\0" in data[:257]:
        return True
    try:  # the oldest form has no mark but its checksum
        tarfile.TarInfo.frombuf(data[: tarfile.BLOCKSIZE], "latin-1", "strict")
    except tarfile.HeaderError:
        return False
    return True


def _of_tar(data: bytes, allowance: Allowance) -> Iterator[Member]:
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:", encoding="utf-8") as archive:
        for info in archive:
            allowance.spend(files=1)
            name = text.decode(info.name.encode("utf-8", "surrogateescape"))
            if info.isdir():
                continue
            if info.size > MAX_FILE_BYTES:
                yield _too_large(name)
            elif info.isreg() and info.size >= 0 and (file := archive.extractfile(info)):
                allowance.spend(size=info.size)
                yield Member(name, file.read())
            else:
                yield Member(name, problem=_("This is a link or a device, not a file"))
        # tarfile takes a spoilt or missing header for the end, which is a run of zeros.
        rest = data[archive.offset :]
        if not rest or rest.strip(b"\0"):
            raise WsemError(_("The archive is cut short or damaged; files may be missing"))


def _of_compressed(data: bytes, name: str, allowance: Allowance) -> Iterator[Member]:
    stream: io.BufferedIOBase
    if data.startswith(_GZIP):
        stream = gzip.GzipFile(fileobj=io.BytesIO(data))
    elif data.startswith(_XZ):
        stream = lzma.LZMAFile(io.BytesIO(data))  # noqa: SIM115
    else:
        stream = bz2.BZ2File(io.BytesIO(data))
    chunks = []
    with stream:
        while chunk := stream.read(MEGABYTE):
            allowance.spend(size=len(chunk))
            chunks.append(chunk)
    content, stem = b"".join(chunks), PurePosixPath(name).stem
    if _is_tar(content):
        yield from _of_tar(content, allowance)
    elif len(content) > MAX_FILE_BYTES:
        yield _too_large(stem)
    else:
        yield Member(stem, content)


def _of_seven_zip(data: bytes, allowance: Allowance) -> Iterator[Member]:
    import py7zr  # loads slowly, and is seldom needed
    from py7zr.io import BytesIOFactory

    unpacked = BytesIOFactory(MAX_FILE_BYTES + 1)
    try:
        with py7zr.SevenZipFile(io.BytesIO(data)) as archive:
            if archive.needs_password():
                raise WsemError(_("The archive is locked with a password"))
            listed = [each for each in archive.list() if not each.is_directory]
            # Files are packed as one stream, so even one that is too large has to be unpacked.
            allowance.spend(len(listed), sum(each.uncompressed for each in listed))
            archive.extractall(factory=unpacked)
    except py7zr.PasswordRequired as error:
        raise WsemError(_("The archive is locked with a password")) from error
    except WsemError:
        raise
    except Exception as error:  # py7zr lets through whatever its parser and codecs raise
        raise WsemError(_damaged()) from error
    for name, file in unpacked.products.items():
        file.seek(0)
        yield _too_large(name) if file.size() > MAX_FILE_BYTES else Member(name, file.read())


def _of_rar(data: bytes, allowance: Allowance) -> Iterator[Member]:
    import rars

    limits = rars.ReadOptions(
        max_total_output_bytes=allowance.bytes_left, max_reader_workspace_bytes=MAX_UNPACKED_BYTES
    )
    try:
        archive = rars.RarFile.from_bytes(data, options=limits)
        if archive.needs_password:
            raise WsemError(_("The archive is locked with a password"))
        listed = [each for each in archive.infolist() if not each.is_dir()]
        # In a solid archive even a file that is too large has to be unpacked.
        allowance.spend(len(listed), sum(each.file_size for each in listed))
        contents = archive.read_many(listed, options=limits)
    except rars.PasswordRequired as error:
        raise WsemError(_("The archive is locked with a password")) from error
    except (rars.Error, MemoryError) as error:
        raise WsemError(_damaged()) from error
    for each, content in zip(listed, contents, strict=True):
        name = _in_packers_code_page(bytes(each.orig_filename_bytes))
        yield _too_large(name) if len(content) > MAX_FILE_BYTES else Member(name, content)
