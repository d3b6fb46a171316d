"""Eclipse's corner-point grid and its properties, as text."""

import numpy as np

from ...compute.arrays import Floats
from ...compute.notices import InputError, refusal, warn
from ...compute.reservoir.units import stated_unit
from .cells import Cells, corner_depths

FRACTIONS = {"PORO": "porosity", "NTG": "net_to_gross", "SWAT": "water_saturation"}
MILLIDARCIES = {"": 1, "md": 1, "millidarcy": 1, "d": 1000, "darcy": 1000}
ORDER = ("PORO", "PERMX", "PERMY", "PERMZ", "NTG", "SWAT")
PER_LINE = 6  # within the 132 columns that Eclipse reads, whatever the numbers


def write(cells: Cells, kv_kh: float, corners: str | None) -> bytes:
    properties, active = _properties(cells, kv_kh), cells.rock.copy()
    for values in properties.values():
        active &= np.isfinite(values)
    if not active.any():
        raise InputError("No cell has a value for every property. Drop the one that is blank.")
    if lost := int((cells.rock & ~active).sum()):
        warn("A property is blank in {cells:# cell} of rock, so they are inactive.", cells=lost)
    pores = [properties["PORO"]] if "PORO" in properties else []
    pores += [each * properties.get("NTG", 1) for each in pores]
    depths = corner_depths(cells, active, pores, corners)

    # With I to the east and K downward, J must run to the south for a right-handed grid.
    x, y = np.meshgrid(cells.x, cells.y[::-1])
    top, base = (np.full(x.shape, end) for end in (depths.min() - 1, depths.max() + 1))
    layers, rows, columns = active.shape
    parts = [
        "-- Written by geostat-widgets. I runs east, J south and K down.\n",
        f"SPECGRID\n {columns} {rows} {layers} 1 F /\n",
        f"GRIDUNIT\n '{'FEET' if cells.unit == 'ft' else 'METRES'}' /\n",
        _keyword("COORD", np.stack([x, y, top, x, y, base], axis=-1), "%.12g"),
        _keyword("ZCORN", depths[:, :, ::-1, ::-1], "%.5f"),
        _keyword("ACTNUM", active[:, ::-1], "%d"),
    ]
    for name in filter(properties.__contains__, ORDER):
        parts.append(_keyword(name, np.where(active, properties[name], 0)[:, ::-1], "%.7g"))
    return "\n".join(parts).encode("ascii")


def _properties(cells: Cells, kv_kh: float) -> dict[str, Floats]:
    model = cells.model
    found = {key: cells.fraction(name) for key, name in FRACTIONS.items() if name in model}
    if "permeability" not in model:
        return found
    if (unit := stated_unit(model["permeability"])) not in MILLIDARCIES:
        raise refusal(
            "permeability is in {unit!r}.", "Convert it, and set its units to 'mD'.", unit=unit
        )
    across = cells.values("permeability") * MILLIDARCIES[unit]
    if (across[cells.rock] < 0).any():
        raise InputError("permeability is negative in places. If it is a logarithm, convert it.")
    return found | {"PERMX": across, "PERMY": across, "PERMZ": kv_kh * across}


def _keyword(name: str, values: np.ndarray, style: str) -> str:
    flat, lines = values.ravel(), [f"{name}\n"]
    for start in range(0, len(flat), 10_000 * PER_LINE):
        batch = flat[start : start + 10_000 * PER_LINE].tolist()
        whole, rest = divmod(len(batch), PER_LINE)
        pattern = (f" {style}" * PER_LINE + "\n") * whole + (f" {style}" * rest + "\n") * bool(rest)
        lines.append(pattern % tuple(batch))
    return "".join([*lines, "/\n"])
