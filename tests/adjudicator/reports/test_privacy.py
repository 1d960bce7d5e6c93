"""No e-mail address, phone or street reaches the public files, wherever it was typed."""

import io
import zipfile
from email.message import EmailMessage

import pytest

from adjudicator.judge import write_reports
from support.judging import FIRST_LINE, Field, edi
from support.pages import all_text

CONTACTS = {
    "ivan@example.org": "example",
    "+7 900 555 01 23": "555",
    "89005550123": "555",
    "ул. Садовая 15": "адова",
    "Sadovaya 15": "adova",
}


def published(field, out, decisions=None):
    write_reports(field.judge(decisions), out)
    (out / "public/style.css").unlink()
    return (all_text(out / "public") + (out / "results.json").read_text("utf-8")).lower()


@pytest.mark.parametrize("contact", CONTACTS)
def test_a_cabrillo_log(tmp_path, contact):
    field = Field(tmp_path, "fo-champ")
    header = [f"{tag}: {contact}" for tag in ("NAME", "CLUB", "OPERATORS", "QSO", "SOAPBOX")]
    header += [
        f"OPERATORS: Примеров, Иван, {contact}, 03.02.1961",
        f"QSO: {contact} R4PBB {contact} {contact}",
    ]
    lines = [
        f"1600 3520 CW 001 LO45 R4HAA 001 KO85 {contact}",
        f"1610 3650 PH 002 LO45 {contact.replace(' ', '')} 002 KO85",
        f"1620 7020 CW 003 LO45 R4HAA 003 {contact.replace(' ', '')}",
    ]
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as packed:
        packed.writestr(f"{contact}/R4PAA {contact}.log", field.text("R4PAA", *lines, more=header))
    field.write(f"from {contact}.zip", archive.getvalue())
    theirs = ["1609 3520 CW 001 KO85 R4PAA 001 LO45", "1620 7020 CW 003 KO85 R4PAA 003 LO45"]
    field.log("R4HAA", *theirs, region=contact, category=contact, more=[f"NAME: Образцов Пётр {contact}"])
    text = published(
        field,
        tmp_path / "out",
        f'[[logs]]\ncall = "R4PAA"\nshift_minutes = 1\nreason = "Clock"\n'
        f'file = "{contact}/r4paa {contact}.log"\n'
        '[[qsos]]\ncall = "R4PAA"\nline = 14\ncounts = false\nreason = "Recorded"\n',
    )
    assert "примеров иван" in text and "образцов пётр" in text and "clock shifted by +1 min (file 1)" in text
    assert [line for line in text.splitlines() if CONTACTS[contact] in line or "1961" in line] == []
    assert contact in all_text(tmp_path / "out/judges")


@pytest.mark.parametrize("contact", CONTACTS)
def test_an_edi_log(tmp_path, contact):
    field = Field(tmp_path, "siberia-fd")
    header = "".join(f"{key}={contact}\n" for key in ("RName", "PClub", "MOpe1"))
    log = edi("RA9OAA", "NO15LA", "144", "1200 RA9YAA 1 59 001 59 001 NO33MP", more=header)
    log += f"210717;1210;RA9YBB;1;59;002;59;001;{contact};NO33MP;0;;;;;{contact}\n"
    field.write(f"{contact}.edi", log + f"{contact};{contact};RA9OAA;;;;;;;;\n{contact}\n")
    field.write("RA9OAA_432.EDI", edi("RA9OAA", "NO15LA", "432", "1300 RA9YAA 1 59 001 59 001 NO33MP"))
    text = published(field, tmp_path / "out")
    assert "ra9oaa_432.edi" in text and "210717;1210;ra9ybb;1;59;002;59;001;" in text
    assert [line for line in text.splitlines() if CONTACTS[contact] in line] == []


@pytest.mark.parametrize("contact", ["ivan@example.org", "+7 900 555 01 23", "8 (900) 555-01-23"])
def test_the_judges_reason_for_removing_a_qso(tmp_path, contact):
    field = Field(tmp_path, "fo-champ")
    field.log("R4PAA", "1600 3520 CW 001 LO45 R4HAA 001 KO85")
    decision = f'[[qsos]]\ncall = "R4PAA"\nline = {FIRST_LINE}\ncounts = false\nreason = "Ask {contact} why"'
    text = published(field, tmp_path / "out", decision)
    assert contact not in text
    assert text.count("removed by the judges: ask … why") == 2  # on the page, and in the text


@pytest.mark.parametrize("attached", [True, False])
def test_a_log_in_saved_mail(tmp_path, attached):
    field, mail = Field(tmp_path, "fo-champ"), EmailMessage()
    log = field.text("R4PAA", "1600 3520 CW 001 LO45 R4HAA 001 KO85")
    mail["From"] = mail["Subject"] = "ivan@example.org"
    mail.set_content(("" if attached else log) + "ул. Садовая 15, +7 900 555 01 23\n")
    if attached:
        mail.add_attachment(log, filename="R4PAA Садовая 15.log")
    field.write("ivan@example.org 555-01-23.eml", mail.as_bytes())
    text = published(field, tmp_path / "out")
    assert "r4haa sent no log" in text
    assert [detail for detail in CONTACTS.values() if detail in text] == []
