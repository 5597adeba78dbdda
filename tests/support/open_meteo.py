"""A loopback server that keeps Open-Meteo's contract, with its defaults and its failures."""

import gzip
import json
import math
from contextlib import contextmanager
from datetime import datetime, timezone
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit

import numpy as np

from .climate import stormy
from .loopback import QuietHandler, listening

KEY = "s3same-open"  # pragma: allowlist secret
_STORMY = stormy(40 * 8766)[1]


def made_up(lat, lon, hours):
    """Speeds and directions. Each node has its own strength."""
    steps = hours.astype(np.int64)
    return _STORMY[steps % len(_STORMY)] * (1 + (lat + lon) % 1 / 10), steps * 7.0 % 360


def _node(query):
    lat, lon = float(query["latitude"]), float(query["longitude"])
    shift = {"nearest": 0, "sea": -0.25, "land": 0.25}[query.get("cell_selection", "land")]
    return math.floor(lat * 4 + 0.5) / 4, min(math.floor(lon * 4 + 0.5) / 4 + shift, 179.75)


def csv_for(query, winds):
    lat, lon = _node(query)
    hours = np.arange(query["start_date"], np.datetime64(query["end_date"]) + 1, dtype="datetime64[h]")
    speeds, directions = winds(lat, lon, hours)
    unit, factor = ("m/s", 1) if query.get("wind_speed_unit") == "ms" else ("km/h", 3.6)
    speeds = speeds * factor * (1 if query.get("models") == "era5" else 1.1)
    is_late = hours > np.datetime64(datetime.now(timezone.utc).date()) - 6
    rows = zip(hours.astype(str).tolist(), *(np.where(is_late, np.nan, each).tolist() for each in (speeds, directions)))
    head = (
        f"latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n{lat},{lon},0.0,0,GMT,GMT\n"
    )
    body = "".join(f"{hour}:00,{speed:.2f},{direction:.0f}\n" for hour, speed, direction in rows).replace("nan", "NaN")
    return f"{head}\ntime,wind_speed_10m ({unit}),wind_direction_10m (°)\n{body}".encode()


FAULTS = {
    "minute": (429, "Minutely API request limit exceeded. Please try again in one minute."),
    "hour": (429, "Hourly API request limit exceeded. Please try again in the next hour."),
    "day": (429, "Daily API request limit exceeded. Please try again tomorrow."),
    "busy": (503, "The service is overloaded"),
    "bad": (400, "Parameter 'start_date' is out of allowed range"),
}
SPOILERS = {
    "cut": lambda body: body[: len(body) * 3 // 4],
    "last digit": lambda body: body[:-2],
    "streaming": lambda body: body[: len(body) * 3 // 4] + b"Unexpected error while streaming data",
    "gap": lambda body: body.replace(body.split(b"\n")[100], body.split(b"\n")[100][:17] + b"NaN,NaN"),
    "huge": lambda body: body * 5,
    "km/h": lambda body: body.replace(b"(m/s)", b"(km/h)"),
    "page": lambda _: b"<!doctype html><title>Sign in</title>",
}


@contextmanager
def serving_era5(winds=made_up):
    """Serve the free host and the customer host. Each request takes the next of `faults`, and joins `requests`."""
    state = SimpleNamespace(requests=[], faults=[], winds=winds)

    class Handler(QuietHandler):
        def do_GET(self):
            address, key = urlsplit(self.path), self.headers.get("X-Api-Key")
            query = dict(parse_qsl(address.query))
            state.requests.append(SimpleNamespace(path=self.path, key=key, headers=self.headers, **query))
            fault = state.faults.pop(0) if state.faults else None
            if fault == "redirect":
                self.reply(302, b"", Location=f"/elsewhere?{address.query}")
            elif self.server.server_port == customer_port and not key:
                self.refuse(401, "API key required")
            elif self.server.server_port == customer_port and key != KEY:
                self.refuse(400, "The supplied API key is invalid.")
            elif fault == "plan":
                self.refuse(403, f"The key {key} is of the Standard plan")
            elif fault in FAULTS:
                self.refuse(*FAULTS[fault])
            elif abs(float(query["longitude"])) > 180 or query["end_date"] > str(datetime.now(timezone.utc).date()):
                self.refuse(400, "Out of range")
            else:
                self.reply(200, SPOILERS.get(fault, bytes)(csv_for(query, state.winds)))

        def refuse(self, status, reason):
            self.reply(status, json.dumps({"error": True, "reason": reason}).encode())

        def reply(self, status, body, **headers):
            """With no length, as a stream has none."""
            if body and "gzip" in self.headers.get("Accept-Encoding", ""):
                body, headers["Content-Encoding"] = gzip.compress(body, 1), "gzip"
            self.answer(status, body, headers)

    with listening(Handler) as port, listening(Handler) as customer_port:
        state.customer_url = f"http://127.0.0.1:{customer_port}/customer/v1/archive"
        state.url = f"http://127.0.0.1:{port}/v1/archive"
        yield state
