"""The sentences that were reworded after a release.

A message is stored and hashed under its key: its sentence as that was first released. To reword one, change its
`say()` call and add the pair here. To reword it again, change only the second of its pair. A key never changes.
"""

_KEYS_AND_SENTENCES = (
    (
        "The deviation is the difference of the two normal volumes, divided by the smaller (annex 2, §1.1).",
        "The limit of 1% is in annex 2, §1.1. Dividing the difference of the two normal volumes by the smaller is our "
        "reading.",
    ),
    (
        "It stands in for a recalibration, which the owner of the metering bears, and that was {side}.",
        "By our reading it stands in for a recalibration, which the owner of the metering bears, and that was {side}.",
    ),
    (
        "In scope: its hourly data for {year} passed {limit} m³(n) on {date} (annex 2, §1).",
        "In scope: its hourly data for {year} passed {limit} m³(n), the threshold of annex 2, §1, on {date}. Counting "
        "a part of a year is our reading.",
    ),
    (
        "new from {date}, by its year of construction",
        "new from {date}, by our reading of its year of construction",
    ),
    (
        "The station’s freshest meter, {serial}, was {event}: one of its meters is controlled within {years} years "
        "(annex 2, §1.1).",
        "One of the station’s meters is controlled within {years} years (annex 2, §1.1). By our reading they run from "
        "its freshest meter, {serial}, which was {event}.",
    ),
    (
        "{start}: a series check is due by the end of the next calendar year (annex 2, §1.1).",
        "{start}. A series check is yearly (annex 2, §1.1): by the agreement’s setting, it is due by the end of the "
        "next calendar year.",
    ),
    (
        "{start}: a series check is due within 1 year (annex 2, §1.1).",
        "{start}. A series check is yearly (annex 2, §1.1): by our reading, it is due within 1 year.",
    ),
    (
        "Meter {failure}: recalibrate or replace it within {days} days (annex 2, §1; the period is the agreement’s).",
        "Meter {failure}: by our reading it is in doubt, so recalibrate or replace it. The period of {days} days is a "
        "setting of the agreement.",
    ),
    (
        "Meter {failure}: within {days} days, recalibrate or replace it, or prove it against a fresh meter (annex 2, "
        "§1.1; the period is the agreement’s).",
        "Meter {failure}: recalibrate or replace it (annex 2, §1.1). By our reading you may prove it against a fresh "
        "meter instead. The period of {days} days is a setting of the agreement.",
    ),
    (
        "Pass a series check of {suspects} against meter {witness}. A revision, a recalibration or a swap does it too.",
        "Pass a series check of {suspects} against meter {witness}: by our reading, that clears the doubt. A "
        "revision, a recalibration or a swap does it too.",
    ),
    (
        "Swap one of the two meters, or have it revised or recalibrated at an accredited bench. Then pass a series "
        "check of the other against it, or do the same with the other. Repeating the check closes nothing.",
        "Swap one of the two meters, or have it revised or recalibrated at an accredited bench. Then do the same with "
        "the other or, by our reading, pass a series check of the other against it. Repeating the check alone "
        "closes nothing.",
    ),
    (
        "Swap meter {serial}, or have it revised or recalibrated at an accredited bench. A series check clears it "
        "only against a sound meter that was placed, or at the bench, since the failure.",
        "Swap meter {serial}, or have it revised or recalibrated at an accredited bench. By our reading a series "
        "check clears it too, but only against a sound meter that was placed, or at the bench, since the failure.",
    ),
    (
        "The outcome is “passed”, but test points lie outside the limits: {count}.",
        "The outcome is “passed”, but test points lie outside the limits: {count}. By our reading, such a control "
        "starts no term.",
    ),
    (
        "The text is not all UTF-8, UTF-16 or Windows-1252. Save the file as “CSV UTF-8” or as .xlsx.",
        "The text is not all UTF-8, Windows-1252, or UTF-16 with a byte order mark. Save the file as UTF-8, which "
        "Excel calls “CSV UTF-8”.",
    ),
    (
        "Give both lines and both volumes; or, for a check without readings, only the verdict “pass”.",
        "Give both lines and both volumes, or the deviation, or only the verdict “pass”.",
    ),
)

REWORDED: dict[str, str] = dict(_KEYS_AND_SENTENCES)
KEY_OF = {sentence: key for key, sentence in _KEYS_AND_SENTENCES}
