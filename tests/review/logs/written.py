"""A simulated flight as each kind of log."""

import struct
from datetime import UTC, datetime

from pymavlink.dialects.v20 import common

from tests.review.simulated import START_S
from wadl_field.site.frame import Frame

GROUND_M = 250
COPTER_MODES = {"ground": 0, "hand": 5, "mission": 3, "land": 9}


def iso(time_s):
    return datetime.fromtimestamp(START_S + time_s, UTC).isoformat(timespec="milliseconds")


def litchi(states, android=False):
    unit, scale = ("m", 1) if android else ("feet", 1 / 0.3048)
    modes = {"mission": "GPS_WAYPOINT", "land": "AUTO_LANDING"} if android else {}
    modes = modes or {"mission": "WP", "land": "Landing"}
    lines = [
        f"latitude,longitude,altitude({unit}),max_altitude({unit}),time(millisecond),"
        "datetime(utc),isflying,remainPowerPercent,flightmode,App_Tip"
    ]
    for s in states:
        flying = s.mode != "ground"
        lines.append(
            f"{s.at[0]:.7f},{s.at[1]:.7f},{s.height_m * scale:.1f},0,{s.time_s * 1000:.0f},"
            f"{iso(s.time_s)[:23].replace('T', ' ')},{str(flying).lower() if android else +flying},"
            f"{s.battery:.0f},{modes.get(s.mode, 'GPS')},"
        )
    return "\n".join([*lines, ""]).encode()


def gpx(states):
    points = "".join(
        f'<trkpt lat="{s.at[0]:.7f}" lon="{s.at[1]:.7f}"><ele>{GROUND_M + s.height_m:.2f}</ele>'
        f"<time>{iso(s.time_s)}</time></trkpt>\n"
        for s in states
    )
    return f'<?xml version="1.0"?>\n<gpx><trk><trkseg>\n{points}</trkseg></trk></gpx>'.encode()


def ugcs(simulator, clock_s=12 * 3600, actions=(), unlogged=()):
    """The app's log of a simulator's one flight, on a tablet whose clock then shows `clock_s`."""
    events = [
        (0, f"ApplicationMainServiceBase : ---> onCreate (x), creationTimeStamp={START_S}000"),
        (2, "Drone : onFlightMode change: GPS_ATTI -> AUTO_TAKEOFF (state = EXECUTING)"),
        (4, "Drone : onFlightMode change: AUTO_TAKEOFF -> GPS_WAYPOINT (state = EXECUTING)"),
        (simulator.now_s - 2, "Drone : TAKEOFF_POSITION_UPDATED as landed"),
    ]
    mission = f"Generated DJIWaypointMission task contains {len(simulator.reached)} Waypoints\n"
    mission += "  Fly NORMAL with 12.00 m/s"
    for number, (time_s, east, north, up, speed_mps) in enumerate(simulator.reached, 1):
        lat, lon = Frame(simulator.home).position((east, north))
        mission += (
            f"\n    WP #{number:2} heading= 24 ( 24), alt={up:.2f}m lat={lat:.7f} lon={lon:.7f} "
            "corn=0.20 CLOCKWISE\n        speedToNext* 0.0m/s"
            + "\n        a 1 GIMBAL_PITCH -90" * (number in actions)
            + f"\n        extra CHANGE_SPEED spd={speed_mps:.2f}"
        )
        if number not in unlogged:
            events.append((time_s, f"Drone : onMissionWpReached: #{number} (stopSeries)"))
    events.append((1, f"Drone : \n  {mission}"))
    for used in range(1, int(simulator.now_s / 60 * simulator.percent_per_min) + 1):
        text = f"Logger : Battery updated: Battery{{remainPowerPercent={98 - used}, smart=true}}."
        events.append((60 * used / simulator.percent_per_min, text))
    lines = (f"{iso(clock_s - START_S + s)[11:23]} I/{text}\n" for s, text in sorted(events))
    return "".join(lines).encode()


def dataflash(states, release="4.5"):
    """An ArduCopter log. Release 3.2 has milliseconds and untimed events, and 4.5 has instances."""
    is_old = release == "3.2"
    formats = {
        "PARM": ("Nf", "Name,Value"),
        "EV": ("B", "Id"),
        "MODE": ("Mh", "Mode,ThrCrs"),
        "GPS": ("BIHLLeeI", "Status,TimeMS,Week,Lat,Lng,RelAlt,Alt,T"),
        "CURR": ("If", "TimeMS,CurrTot"),
    }
    if not is_old:
        formats = {
            "EV": ("QB", "TimeUS,Id"),
            "MODE": ("QMB", "TimeUS,Mode,ModeNum"),
            "GPS": ("QBBIHLLe", "TimeUS,I,Status,GMS,GWk,Lat,Lng,Alt"),
            "POS": ("QLLf", "TimeUS,Lat,Lng,Alt"),
            "BAT": ("QBfB", "TimeUS,Inst,CurrTot,RemPct"),
        }
    codes = str.maketrans({"N": "16s", "M": "b", "L": "i", "e": "i"})
    packers = {name: struct.Struct("<" + f.translate(codes)) for name, (f, _) in formats.items()}
    parts = [
        struct.pack("<3sBB4s16s64s", b"\xa3\x95\x80", k, packers[name].size + 3, *texts)
        for k, name in enumerate(formats)
        for texts in [[text.encode() for text in (name, *formats[name])]]
    ]

    def add(name, *values):
        parts.append(bytes([0xA3, 0x95, list(formats).index(name)]) + packers[name].pack(*values))

    last = "ground"
    if is_old:
        add("PARM", b"BATT_CAPACITY", 5000)
    for s in states:
        ms, (lat, lon) = round(1000 * (60 + s.time_s)), (round(x * 1e7) for x in s.at)
        week, week_ms = divmod(round((START_S + s.time_s - 315_964_800 + 18) * 1000), 604_800_000)
        up_cm, used_mah = round(100 * s.height_m), 50 * (100 - s.battery)
        stamp = () if is_old else (1000 * ms,)
        if is_old:
            add("GPS", 3, week_ms, week, lat, lon, up_cm, up_cm + 100 * GROUND_M, ms)
            add("CURR", ms, used_mah)
        else:
            add("GPS", *stamp, 0, 3, week_ms, week, lat, lon, up_cm + 100 * GROUND_M)
            add("GPS", *stamp, 1, 3, week_ms, week, lat + 9000, lon, 0)
            add("POS", *stamp, lat, lon, GROUND_M + s.height_m)
            add("BAT", *stamp, 0, used_mah, round(s.battery))
            add("BAT", *stamp, 1, 1, 100)
        if s.mode != last:
            add("MODE", *stamp, COPTER_MODES[s.mode], COPTER_MODES[s.mode])
            for event in [10, 28] * (last == "ground") + [18, 11] * (s.mode == "ground"):
                add("EV", *stamp, event)
        last = s.mode
    return b"".join(parts)


def tlog_packets(states, version=2, system=1, px4=False):
    """Timed packets of an aircraft, with those of its gimbal and its ground station."""
    aircraft, gimbal, station = (
        common.MAVLink(None, *sender) for sender in ((system, 1), (system, 154), (255, 190))
    )
    px4_modes = {"mission": 0x0404_0000, "land": 0x0604_0000}
    for s in states:
        is_up, (lat, lon) = s.mode != "ground", (round(x * 1e7) for x in s.at)
        mode = px4_modes.get(s.mode, 0x0003_0000) if px4 else COPTER_MODES[s.mode]
        boot_ms, up_mm = round(1000 * (60 + s.time_s)), round(1000 * s.height_m)
        position = common.MAVLink_global_position_int_message
        messages = [
            (aircraft, aircraft.heartbeat_encode(2, 12 if px4 else 3, 128 * is_up, mode, 4)),
            (aircraft, position(boot_ms, lat, lon, 0, up_mm, 0, 0, 0, 0)),
            (aircraft, aircraft.sys_status_encode(*[0] * 6, round(s.battery), *[0] * 6)),
            (aircraft, aircraft.system_time_encode(0, boot_ms)),
            (gimbal, gimbal.heartbeat_encode(26, 8, 0, 0, 3)),
            (station, station.heartbeat_encode(6, 8, 0, 0, 0)),
            (station, position(boot_ms, lat + 9000, lon, 0, 0, 0, 0, 0, 0)),
        ]
        stamp = round((START_S + s.time_s) * 1e6).to_bytes(8)
        yield from (stamp + m.pack(link, force_mavlink1=version == 1) for link, m in messages)


def tlog(states, **options):
    return b"".join(tlog_packets(states, **options))


def ulog(states, gps_only=False):
    """A PX4 log. With `gps_only` it has the whole numbers of an older release's GPS alone."""
    topics = {
        "vehicle_gps_position": ("QiiiB", "time_utc_usec lat lon alt fix_type"),
        "vehicle_land_detected": ("?", "landed"),
        "vehicle_status": ("BB", "arming_state nav_state"),
        "battery_status": ("f", "remaining"),
        "vehicle_global_position": ("ddf", "lat lon alt"),
    }
    types = {"Q": "uint64_t", "i": "int32_t", "B": "uint8_t", "?": "bool", "f": "float"}

    def message(kind, body):
        return struct.pack("<Hc", len(body), kind) + body

    parts = [b"ULog\x01\x12\x35\x01" + bytes(8)]
    for name, (codes, columns) in topics.items():
        named = zip(f"Q{codes}", ["timestamp", *columns.split()], strict=True)
        fields = "".join(f"{types.get(code, 'double')} {column};" for code, column in named)
        parts.append(message(b"F", f"{name}:{fields}".encode()))
    parts += [message(b"A", struct.pack("<BH", 0, k) + n.encode()) for k, n in enumerate(topics)]
    for s in states:
        up_m, is_up = GROUND_M + s.height_m, s.mode != "ground"
        whole = [round((START_S + s.time_s) * 1e6), *(round(x * 1e7) for x in s.at)]
        values = [
            (*whole, round(1000 * up_m), 3),
            (not is_up,),
            (1 + is_up, {"mission": 3, "land": 18}.get(s.mode, 2)),
            (s.battery / 100,),
            (*s.at, up_m),
        ][: len(topics) - gps_only]
        for k, ((codes, _), row) in enumerate(zip(topics.values(), values, strict=False)):
            stamp = round(1e6 * (60 + s.time_s))
            parts.append(message(b"D", struct.pack(f"<HQ{codes}", k, stamp, *row)))
        parts.append(message(b"S", b"\x2f\x73\x13\x20\x25\x0c\xbb\x12"))
    return b"".join(parts)


WITH_TRACKS = {
    "ios.csv": litchi,
    "android.csv": lambda states: litchi(states, android=True),
    "track.gpx": gpx,
    "00000045.BIN": dataflash,
    "old.bin": lambda states: dataflash(states, "3.2"),
    "two.tlog": tlog,
    "one.tlog": lambda states: tlog(states, version=1),
    "px4.tlog": lambda states: tlog(states, px4=True),
    "new.ulg": ulog,
    "old.ulg": lambda states: ulog(states, gps_only=True),
}
