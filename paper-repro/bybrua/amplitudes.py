"""Damping against amplitude."""

from bybrua.published import published
from bybrua.sensors import sensors
from repro.item import Item


def against_amplitude(item: Item) -> None:
    order = int(item.number("mode"))
    options = ("--freq", item.numbers("guesses_hz")[order - 1], "--orders", order)
    options_given = (*item.words("windows"), *item.words("sensors_at"))
    drawn, beating, amplitudes_mm = [], [], []
    for sensor in sensors(item, "heave"):
        window = sensor.within(sensor.amplitude_window())
        (mode,) = item.run("amplitude", *window, *options, *options_given)["modes"]
        points = [point for point in mode["points"] if point["antinode_amplitude"] is not None]
        if "beating" in mode["flags"] or not points:
            beating.append(sensor.name)
            continue
        drawn.append(sensor.name)
        amplitudes_mm += [1e3 * point["antinode_amplitude"] for point in points]
        item.column(f"{sensor.name} amplitude_mm", (1e3 * p["antinode_amplitude"] for p in points))
        item.column(f"{sensor.name} damping_percent", (100 * p["damping_ratio"] for p in points))
    item.subheading = "Heave, in windows of 50 s"
    if beating:
        item.subheading += f"; left out, as beating or without a decay: {', '.join(beating)}"
    item.set(largest=max(amplitudes_mm, default=1.0))
    item.set(sensors=" ".join(drawn), table_7=published(item, 7, "average")[order - 1])
