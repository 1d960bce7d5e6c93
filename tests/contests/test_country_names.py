import re

from contests.places.countries import bundled_files, countries


def test_every_country_has_a_russian_name_of_its_own():
    table = countries(bundled_files(), "r150s")
    names = [country.name["ru"] for country in table.all()]
    assert [name for name in names if not re.match("[А-Я]", name)] == []
    assert len(set(names)) == len(names)
    assert [table.of(call).name["ru"] for call in ("DL1AAA", "IT9AAA")] == ["Германия", "Сицилия"]
