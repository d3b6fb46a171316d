"""Synthetic uploads."""

import numpy as np

from tests.widgets.using import control, send

NAMES = ["Š-12", "007", "Čađavica 1", "=1+1", "<b>x</b>", "Đurđevac 2", *"ABCDEFGHIJ"]
X, Y = np.random.default_rng(4).uniform(0, 1, (2, len(NAMES))).round(4) * [[3000], [2000]]
X, Y = (X + 512_000).round(1), (Y + 5_071_000).round(1)
POROSITY = (14 + 4 * np.sin((X - 512_000) / 800) * np.cos((Y - 5_071_000) / 900)).round(2)


def croatian_table():
    """Semicolons, decimal commas and Windows-1250, under a title."""
    rows = [
        f"{n};{x};{y};{v}".replace(".", ",")
        for n, x, y, v in zip(NAMES, X, Y, POROSITY, strict=True)
    ]
    lines = ["Sintetičko polje", "Bušotina;X (m);Y (m);Šupljikavost", *rows]
    return "\r\n".join(lines).encode("cp1250")


def upload(bench, content, name="wells.csv", label="Open project"):
    piece = {"name": name, "size": len(content), "start": 0}
    send(control(bench, label), piece, [content])


def las(name, x, values):
    place = "" if x is None else f"X.M {x} :\nY.M 5000 :\n"
    rows = "\n".join(f"{1500 + k} {value}" for k, value in enumerate(values))
    return (
        f"~V\nVERS. 2.0 :\nWRAP. NO :\n~W\nNULL. -999.25 :\nWELL. {name} :\n{place}"
        f"~C\nDEPT.M :\nPHI.% :\n~A\n{rows}\n"
    ).encode()
