"""A sensor of a record, as the options that read it."""

import shlex

from repro.files import Problem
from repro.item import Item, Word, listed

Window = tuple[float, float]


def windows_in(text: str) -> list[Window]:
    """FROM:TO, FROM:TO"""
    try:
        pairs = [part.split(":") for part in text.split(",")]
        return [(float(first), float(last)) for first, last in pairs]
    except ValueError as error:
        raise Problem(f'"{text}" is not a list of windows such as 1170:1440, 1470:1770') from error


class Sensor:
    def __init__(self, item: Item, name: str, *directions: str) -> None:
        self.name = name
        self.keys: dict[str, str] = item.record["sensors"][name]
        self.options: list[Word] = [self.keys["path"], *shlex.split(self.keys.get("options", ""))]
        self.options += ["--channels", listed(self.keys[each] for each in directions)]
        for key, neutral in (("slope", "1"), ("offset", "0"), ("unit", "m/s^2")):
            values = [self.keys.get(f"{each}_{key}", self.keys.get(key)) for each in directions]
            if any(values):
                # A comma would divide the list, so a decimal one becomes a point.
                self.options += [
                    f"--{key}",
                    listed((v or neutral).replace(",", ".") for v in values),
                ]
        self.origin_s = 0.0
        if "start" in self.keys:
            self.origin_s = item.run("info", *self.whole(), log=False)["start_s"]

    def whole(self) -> list[Word]:
        bounds = [key for key in ("start", "end") if key in self.keys]
        return self.options + [word for key in bounds for word in (f"--{key}", self.keys[key])]

    def within(self, window: Window | None) -> list[Word]:
        """The window counts from the record's start."""
        if window is None:
            return self.whole()
        start_s, end_s = (self.origin_s + time_s for time_s in window)
        return [*self.options, "--start", start_s, "--end", end_s]

    def decays(self) -> list[Window]:
        return windows_in(self.keys["decays"])

    def amplitude_window(self) -> Window:
        return windows_in(self.keys["amplitude"])[0]


def sensors(item: Item, *directions: str) -> list[Sensor]:
    return [Sensor(item, name, *directions) for name in item.record["sensors"]]


def chosen(item: Item, *directions: str) -> tuple[Sensor, Window | None]:
    """A figure's `sensor`, and its `window`: FROM:TO, "decay N", "amplitude", or none for all."""
    sensor = Sensor(item, item.text("sensor"), *directions)
    text = item.parameters.get("window")
    window = None
    if text == "amplitude":
        window = sensor.amplitude_window()
    elif text and text.startswith("decay "):
        if int(text[6:]) > len(sensor.decays()):
            raise Problem(f'"decays" has no window for {text}')
        window = sensor.decays()[int(text[6:]) - 1]
    elif text:
        window = windows_in(text)[0]
    kind = "Sensor" if sensor.name.isdigit() else "Cable"
    item.subheading = f"{kind} {sensor.name}, {' and '.join(directions)}"
    if window:
        item.subheading += f", {window[0]:g} to {window[1]:g} s"
    return sensor, window
