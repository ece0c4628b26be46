"""Sag, areas, and the numbers of the taut string."""

import math
import statistics

from bybrua.published import MODES, published
from repro.item import Item


def parabola_error(item: Item) -> None:
    """For a square metre of steel: the error does not depend on the area."""
    cable = ("--length", item.number("length_m"), "--mass", item.number("density_kg_m3"))
    for percentage in item.numbers("percentages"):
        tension_n = percentage / 100 * item.number("rupture_stress_pa")
        sag = item.run("cable", "sag", *cable, "--tension", tension_n)
        item.row({"force_percent": percentage, "error_percent": 100 * sag["parabola_error"]})


def profile(item: Item) -> None:
    sag = item.run("cable", "sag", "--cable", item.text("cable"))
    for name in ("x_m", "chord_height_m", "parabola_sag_m"):
        item.column(name, sag["profile"][name])
    parabola = next(curve for curve in sag["curves"] if curve["curve"] == "parabola")
    item.subheading = (
        f"{sag['tension_n'] / 1e3:.0f} kN; largest sag {parabola['vertical_sag_m']:.4f} m "
        f"vertically, {parabola['normal_sag_m']:.4f} m normal to the chord"
    )
    item.set(magnification=item.number("magnification"))


def nominal_area_mm2(diameter_mm: float) -> float:
    return math.pi * diameter_mm**2 / 4


def areas(item: Item) -> None:
    def add(diameter_mm: float, share: float) -> float:
        nominal_mm2 = nominal_area_mm2(diameter_mm)
        item.row(
            {
                "diameter [mm]": diameter_mm,
                "nominal area [mm²]": nominal_mm2,
                "effective area [mm²]": share * nominal_mm2,
                "share [%]": 100 * share,
            }
        )
        return nominal_mm2

    shares = []
    for diameter_mm, area_mm2 in zip(*map(item.numbers, ("diameters_mm", "effective_areas_mm2"))):
        shares.append(area_mm2 / nominal_area_mm2(diameter_mm))
        item.compare(f"{diameter_mm:g} mm, nominal area", add(diameter_mm, shares[-1]))
        item.compare(f"{diameter_mm:g} mm, share", 100 * shares[-1])
    diameter_mm, share = item.number("diameter_mm"), statistics.fmean(shares)
    item.compare(f"{diameter_mm:g} mm, effective area", share * add(diameter_mm, share))


def text_numbers(item: Item) -> None:
    def add(quantity: str, value: float, unit: str) -> None:
        item.row({"quantity": quantity, "value": value, "unit": unit})
        item.compare(quantity, value, unit=unit)

    cable = ("--cable", item.text("cable"), "--model", "string")
    add("mass", item.number("area_m2") * item.number("density_kg_m3"), "kg/m")
    for tension in item.texts("tensions"):
        modes = item.run("cable", "modes", *cable, "--tension", tension)["modes"]
        add(f"first frequency at {tension}", modes[0]["frequency_hz"], "Hz")
    add("tension from mode 1", item.run("tension", *cable)["modes"][0]["tension_n"] / 1e3, "kN")

    frequencies_hz = published(item, 4, "C2E heave")
    line = statistics.linear_regression(list(MODES), frequencies_hz)
    add("line through Table 4, slope", line.slope, "Hz")
    add("line through Table 4, intercept", line.intercept, "Hz")
    add("line through Table 4, R²", statistics.correlation(list(MODES), frequencies_hz) ** 2, "")

    system = item.run("tmd", "simulate", *item.words("damped_cable"))["settings"]
    add("modal mass", system["modes"][0]["mass_kg"], "kg")
    add("modal stiffness", system["modes"][0]["stiffness_n_m"], "N/m")
    add("damper stiffness", system["dampers"][0]["stiffness_n_m"], "N/m")
