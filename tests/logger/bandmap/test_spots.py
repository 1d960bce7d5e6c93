from logger.bandmap.spots import Spot


def test_the_band_map_marks_ages_and_tunes_to_what_is_useful(sit_down):
    op = sit_down("cq-m").type("14020\rdl1aaa 1\r{ctrl+b}")
    for call, hz in (("DL1AAA", 14_021_000), ("DL2BBB", 14_022_000), ("K1AAA", 14_023_000)):
        op.desk.spotting.map.add(Spot(call, hz), op.clock.time)
    op.clock.time += 300
    rows = [
        line.split("│")[0].split()[1:] for line in op.lines() if line.startswith(" 1402") and "5m" in line
    ]
    assert rows == [["(DL1AAA)", "dupe", "5m"], ["DL2BBB", "new", "2", "5m"], ["K1AAA*", "mult", "3", "5m"]]
    tuned = [(op.type("{ctrl+n}").entry.call, op.desk.dial.tuning.hz) for _press in range(3)]
    assert tuned == [("DL2BBB", 14_022_000), ("K1AAA", 14_023_000), ("DL2BBB", 14_022_000)]
    op.clock.time += 1000
    assert "14023.0" not in op.screen()


def test_the_ban_is_drawn_and_its_spots_are_passed_over(op):
    op.type("7020\r{ctrl+b}").desk.spotting.map.add(Spot("UA3AAA", 7_045_000, "CW"), op.clock.time)
    for words in ("7010.0 ┌ CW", "7040.0 ┌ FORBIDDEN", "7060.0 └ FORBIDDEN", "XXXX"):
        assert words in op.screen()
    assert "No spot" in op.type("{ctrl+n}").desk.notices.problem


def test_the_marker_leaves_the_scales_labels_whole(op):
    lines = op.type("3502\r{ctrl+b}").lines()
    assert lines[2].startswith(" 3500 ")
    assert lines[3].index("▲") == len(" 3500 ")


def test_a_spot_with_no_locator_claims_no_points_for_distance(sit_down):
    op = sit_down("siberia-fd").type("144300\r{ctrl+b}")
    op.desk.spotting.map.add(Spot("RA9YAA", 144_310_000), op.clock.time)
    [row] = [line.split("│")[0].split() for line in op.lines() if "RA9YAA" in line]
    assert row == ["144310.0", "RA9YAA", "new", "0m"]
