"""What is hidden in the judges' reasons, and what must stay readable."""

import pytest

from adjudicator.judge import write_reports
from adjudicator.reports.masking import without_contacts
from support.judging import Field
from support.pages import all_text


def test_an_address_and_a_local_phone_are_in_no_public_file(tmp_path):
    field = Field(tmp_path, "fo-champ")
    field.log("R4PAA", "1600 3520 CW 1 LO45 R4PBB 1 LO46")
    reason = "Кузнецов (г. Пермь, ул. Мира, д. 5, кв. 3, тел. 2-34-56, +7 912 000 11 22)"
    write_reports(
        field.judge(f'[[logs]]\ncall = "R4PAA"\nremote = true\nreason = "{reason}"'), tmp_path / "o"
    )
    text = all_text(tmp_path / "o/public")
    assert ("Кузнецов (…, …, …)" in text, "Мира" in text, "34-56" in text) == (True, False, False)


@pytest.mark.parametrize(
    "contact",
    [
        *("Tel.: (342) 234-56-78", "phone 555 0123", "телефон 23456", "тел.2-34-56", "а/я 12", "PO Box 7"),
        *("ул Ленина 5 кв 7", "улица Карла Маркса, 15-27", "ул. 8 Марта, дом 3а", "Невский проспект, 28"),
        *("614000, г. Пермь, пр-т Мира 5/2", "12 Mill Street", "ul. Mira 5, kv. 3", "ул. мира, д. 5"),
    ],
)
def test_a_contact_is_hidden(contact):
    assert without_contacts(f"see ({contact}) there") == "see (…) there"


@pytest.mark.parametrize(
    "reason",
    [
        "Протест от 3 мая 2024 г. Связь в 16:05 снята по п. 6.4, стр. 2",
        "Чемпионат на КВ 2024: телефон 3650 кГц, кв. LO45",
        "A phone QSO on 7100; phone 16:05, lines 10-12",
    ],
)
def test_the_judges_own_words_stay(reason):
    assert without_contacts(reason) == reason
