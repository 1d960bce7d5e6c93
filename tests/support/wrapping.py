"""Logs wrapped as entrants and their programs wrap them."""

import html
import io
import tarfile
import zipfile
from email.message import EmailMessage

import py7zr


def zipped(members, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return data.getvalue()


def tarred(members, compression=""):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode=f"w:{compression}") as archive:
        for name, content in members.items():
            info = tarfile.TarInfo(name)
            info.size = len(content)
            archive.addfile(info, io.BytesIO(content))
    return data.getvalue()


def seven_zipped(members, password=None):
    data = io.BytesIO()
    filters = None if password else [{"id": py7zr.FILTER_LZMA2, "preset": 0}]
    with py7zr.SevenZipFile(data, "w", password=password, filters=filters) as archive:
        for name, content in members.items():
            archive.writestr(content, name)
    return data.getvalue()


def as_html(text):
    return "<div>" + "<br>\n".join(html.escape(line).replace("  ", " &nbsp;") for line in text.splitlines())


def quoted(text):
    return "Again, as asked.\n\n" + "".join(f"> {line}\n" for line in text.splitlines())


def mailed(body="My log. 73!", attached=(), *, charset="utf-8", cte="base64", twin=False, **headers):
    message = EmailMessage()
    message["From"], message["Subject"] = "entrant@example.org", "Отчёт"
    for name, value in headers.items():
        message[name] = value
    message.set_content(body, charset=charset, cte=cte)
    if twin:
        message.add_alternative(as_html(body), subtype="html")
    for name, content in dict(attached).items():
        message.add_attachment(content, "application", "octet-stream", filename=name)
    return message.as_bytes()


def mailbox_of(mails):
    return b"".join(b"From entrant@example.org Sun Apr 28 10:00:00 2024\n" + mail + b"\n" for mail in mails)


def rarred(members, **options):
    import rars

    builder = rars.RarBuilder(**options)
    for name, content in members.items():
        builder.add_bytes(content, name)
    return builder.to_bytes()
