"""How honest Where to drill? is over many fields, and how quickly it answers."""

import time

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from geostat_widgets import course
from geostat_widgets.course.drilling.game import CELLS, MEASURES, HiddenField, measures, planner

FIELDS = 5000


def honesty(budget=8):
    rows, random = [], np.random.default_rng(0)
    for field in map(HiddenField, range(FIELDS)):
        layouts = {
            "strategy": planner().best_wells(field.discoveries, budget),
            "random": planner().random_wells(field.discoveries, budget, random),
        }
        rows += [(who, *measures(field.appraise(wells), field)) for who, wells in layouts.items()]
    table = pd.DataFrame(rows, columns=["who", *MEASURES])
    print(f"Means over {FIELDS} fields", table.groupby("who").mean().round(3), sep="\n")
    strategy, chance = table[MEASURES[:3]].to_numpy().reshape(-1, 2, 3).transpose(1, 0, 2)
    print("Share of fields in which the strategy did better", (strategy < chance).mean(axis=0))


def milliseconds(action, *arguments):
    start = time.process_time()
    action(*arguments)
    return 1000 * (time.process_time() - start)


def speed(budget):
    game = course.WhereToDrill(budget=budget)
    *clicks, last = (milliseconds(game.drill, *place) for place in CELLS[7::61][:budget])
    print(
        f"Budget {budget}: a well {np.median(clicks):.0f} ms, the last with its score "
        f"{last:.0f} ms, a new field {milliseconds(game.new_field):.0f} ms"
    )


if __name__ == "__main__":
    with threadpool_limits(1):
        speed(8)
        speed(30)
        honesty()
