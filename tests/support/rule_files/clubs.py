"""A club's rule file, as an organiser might write it."""

BARE_NUMBER = '{ type = "number", name = "member", example = "12", sent_by = "members" }'
LETTERED = '{ type = "text", name = "member", pattern = "M[0-9]+", example = "M12" }'


def club_rules(form=BARE_NUMBER, members='calls = ["R4PAA", "R4PBB"]'):
    return f"""id = "club"
name = "Club evening"
date = 2027-01-09
calendar = [{{ month = 1, weekend = 2 }}]
periods = [{{ start = "09:00", end = "10:59" }}]
bands = ["80m", "40m"]
modes = ["CW"]
exchange = [{{ type = "report" }}, {{ type = "serial", instead = [{form}] }}]
points = [{{ other = "members", points = 5 }}, {{ points = 1 }}]

[stations.members]
{members}

[[multipliers]]
each = "member"

[judging]
penalties = {{ bad-call = 2 }}
"""
