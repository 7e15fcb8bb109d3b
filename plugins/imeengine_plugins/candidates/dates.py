"""Dates and times for words such as きょう, らいねん and いま."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta

from imeengine.plugin_api.bases import CandidateSource
from imeengine_plugins.candidates.eras import era_years, in_other_calendar

_DAYS = {
    "きょう": 0,
    "ほんじつ": 0,
    "ひづけ": 0,
    "あした": 1,
    "あす": 1,
    "あさって": 2,
    "きのう": -1,
    "さくじつ": -1,
}
_DAYS |= {"おととい": -2, "しあさって": 3}
_MONTHS = {"こんげつ": 0, "らいげつ": 1, "せんげつ": -1}
_YEARS = {"ことし": 0, "らいねん": 1, "さらいねん": 2, "きょねん": -1, "さくねん": -1, "おととし": -2}


def _days(day: date) -> Iterator[str]:
    weekday = "月火水木金土日"[day.weekday()]
    yield f"{day:%Y/%m/%d}"
    yield day.isoformat()
    yield f"{day.year}年{day.month}月{day.day}日"
    yield from (f"{year}{day.month}月{day.day}日" for year in era_years(day.year))
    yield f"{day.month}月{day.day}日({weekday})"
    yield f"{weekday}曜日"


def dates(reading: str, now: datetime | None = None) -> list[tuple[str, str]]:
    now = now or datetime.now()
    if reading in _DAYS:
        return [(text, "date") for text in _days(now.date() + timedelta(_DAYS[reading]))]
    if reading in _MONTHS:
        year, month = divmod(12 * now.year + now.month - 1 + _MONTHS[reading], 12)
        return [(f"{month + 1}月", "month"), (f"{year}年{month + 1}月", "month")]
    if reading in _YEARS:
        year = now.year + _YEARS[reading]
        return [(text, "year") for text in (f"{year}年", *era_years(year))]
    if reading in ("いま", "じこく"):
        half = "午前" if now.hour < 12 else "午後"
        forms = f"{now:%H:%M}", f"{now.hour}時{now.minute}分", f"{half}{now.hour % 12}時{now.minute}分"
        return [(text, "time") for text in forms]
    if reading == "にちじ":
        return [(f"{now:%Y/%m/%d %H:%M}", "date and time")]
    return [(text, "year") for text in in_other_calendar(reading)]


class DateForms(CandidateSource):
    """Dates and times for words such as きょう and いま, and years in the other calendar."""

    def candidates(self, reading: str) -> Iterable[tuple[str, str]]:
        return dates(reading)
