from app.sites.unseen import unseen_since, version
from tests.support.sites import TUESDAY, Desk, at, flights


def test_a_withdrawn_change_counts_only_until_it_would_have_ended():
    desk = Desk(flights(TUESDAY), now=at(TUESDAY, "09:00"))
    with desk.open() as site:
        seen = version(site)
    brief, long = (desk.change({"capacity": {"dog": 0}, "until": f"{TUESDAY}T{hour}:00"}) for hour in (10, 12))
    for each in (brief, long):
        desk.withdraw(each)
    for time, expected in (("09:30", [brief, long]), ("11:00", [long])):
        desk.now = at(TUESDAY, time)
        with desk.open() as site:
            assert [change.id for change in unseen_since(site, seen)] == expected
