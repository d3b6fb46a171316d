"""How much a variogram owes to the particular wells: the jackknife and the bootstrap."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from ..arguments import number, whole
from ..arrays import Floats, Integers, chunks
from ..notices import refusal
from .measures import N_SUMS, column_name, statistic
from .pairs import PairFinder

MAX_WELLS = 1000
MAX_REPLICATES = 10_000


@dataclass(frozen=True, eq=False)
class Jackknife:
    """The variogram without each of N wells in turn.

    Attributes
    ----------
    table
        The variogram's table, with ``jackknife`` = N·γ − (N − 1)·mean γⱼ, its ``standard_error``,
        and the ``low`` and ``high`` of the γⱼ. The first two are NaN in a class whose pairs all
        share one well.
    replicates
        γⱼ, with a row for each well left out and a column for each class.
    influence
        By well, largest first: the root mean square of γⱼ − γ as a fraction of that of γ, with
        the classes weighted by their pairs.

    References
    ----------
    Malvić and Bastaić, *Reducing variogram uncertainties using the 'jack-knifing' method, a case
    study of the Stari Gradac – Barcs-Nyugat field*.
    """

    table: pd.DataFrame
    replicates: pd.DataFrame
    influence: pd.Series


@dataclass(frozen=True, eq=False)
class Bootstrap:
    """The variogram on sets of wells drawn with replacement.

    Attributes
    ----------
    table
        The variogram's table, with a ``standard_error`` and the interval ``low`` to ``high``.
    replicates
        A row for each draw and a column for each class.
    """

    table: pd.DataFrame
    replicates: pd.DataFrame


def jackknife(finder: PairFinder, table: pd.DataFrame) -> Jackknife:
    wells, names = _wells(finder)
    count = len(names)
    gamma = table[column_name(finder.variable.measure)]
    replicates = pd.DataFrame(
        _reweighted(finder, wells, 1 - np.eye(count)), index=pd.Index(names, name="well")
    )
    summary = table.assign(
        jackknife=count * gamma - (count - 1) * replicates.mean(skipna=False),
        standard_error=np.sqrt((count - 1) * replicates.var(ddof=0, skipna=False)),
        low=replicates.min(),
        high=replicates.max(),
    )
    shifts = ((replicates - gamma) ** 2 * table["pairs"]).sum(axis=1)
    influence = (shifts / ((gamma**2 * table["pairs"]).sum() or 1.0)) ** 0.5
    ranked = influence.rename("influence").sort_values(ascending=False, kind="stable")
    return Jackknife(summary, replicates, ranked)


def bootstrap(
    finder: PairFinder, table: pd.DataFrame, n: int, seed: int, confidence: float
) -> Bootstrap:
    draws = whole("n", n, at_least=2, at_most=MAX_REPLICATES)
    tail = (1 - number("confidence", confidence, above=0, at_most=1)) / 2
    wells, names = _wells(finder)
    random = np.random.default_rng(whole("seed", seed, at_least=0))
    copies = random.multinomial(len(names), np.full(len(names), 1 / len(names)), size=draws)
    replicates = pd.DataFrame(_reweighted(finder, wells, copies.astype(float)))
    summary = table.assign(
        standard_error=replicates.std(),
        low=replicates.quantile(tail),
        high=replicates.quantile(1 - tail),
    )
    return Bootstrap(summary, replicates)


def _wells(finder: PairFinder) -> tuple[Integers, np.ndarray]:
    wells, names = finder.variable.wells()
    if not 3 <= len(names) <= MAX_WELLS:
        raise refusal(
            "Resampling needs from 3 to {limit:,} wells, not {count:,}.",
            "Without a well column, each sample counts as a well.",
            limit=MAX_WELLS,
            count=len(names),
        )
    return wells, names


def _reweighted(finder: PairFinder, wells: Integers, copies: Floats) -> Floats:
    """The variogram for each row of `copies`, which says how often each well is present."""
    pairs, count, size = finder.listed(), copies.shape[1], finder.classes.size
    couples, couple = np.unique(
        wells[pairs.first] * count + wells[pairs.second], return_inverse=True
    )
    first, second = np.divmod(couples, count)
    columns = pairs.lag[:, None] * N_SUMS + np.arange(N_SUMS)
    sums_by_couple = scipy.sparse.coo_array(
        (pairs.terms.ravel(), (columns.ravel(), np.repeat(couple, N_SUMS))),
        shape=(size * N_SUMS, len(couples)),
    ).tocsr()
    totals = np.empty((len(copies), size * N_SUMS))
    for rows in chunks(len(copies), len(couples)):
        present = copies[rows].T
        # A pair within a well comes once with each copy of that well.
        weights = present[first] * np.where((first == second)[:, None], 1, present[second])
        totals[rows] = (sums_by_couple @ weights).T
    return statistic(finder.variable.measure, totals.reshape(len(copies), size, N_SUMS))
