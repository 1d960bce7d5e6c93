import datetime as dt

from contests.places.countries import CountryFiles, bundled_files
from contests.rulefile import rule_text
from logger.log.logbook import Logbook
from support.logs import entrant_of, new_log


def test_a_log_keeps_the_country_table_that_it_is_scored_with(tmp_path):
    with new_log(tmp_path / "new" / "folder" / "a.wsem", "cq-m") as book:
        assert book.setup.countries == bundled_files()
    own = CountryFiles(bundled_files().cty.replace("Japan:", "Nippon:"), bundled_files().additions)
    Logbook.create(
        tmp_path / "b.wsem", rule_text("cq-m"), dt.date(2022, 5, 14), entrant_of("cq-m"), own
    ).close()
    with Logbook(tmp_path / "b.wsem") as book:
        assert "Nippon" in str(book.contest.countries.of("JA1AAA").name)
