"""GPS time, which is counted in weeks and seconds."""

GPS_EPOCH_S = 315_964_800  # 6 January 1980
WEEK_S = 7 * 86_400
LEAP_S = 18  # GPS time has been this far ahead of UTC since 2017


def utc_of_gps_s(week: float, second: float) -> float:
    """A second of a GPS week, in seconds since 1970 in UTC."""
    return GPS_EPOCH_S + week * WEEK_S + second - LEAP_S
