"""A small neural network."""

import warnings
from dataclasses import KW_ONLY
from typing import Any

from ...arguments import is_series, number, whole
from ...arrays import Floats
from ...immutable import immutable
from ...notices import InputError
from .base import MetaAttribute, MetaMethod, Predictor

MAX_LAYERS = 3
MAX_NEURONS = 100  # in a layer


class _NetworkPredictor(Predictor):
    def __init__(self, method: "NeuralNetwork", attributes: Floats, target: Floats) -> None:
        from sklearn.neural_network import MLPRegressor

        self.network = MLPRegressor(
            hidden_layer_sizes=method.neurons,
            activation="tanh",
            solver="lbfgs",
            alpha=method.penalty,
            max_iter=method.iterations,
            random_state=method.seed,
        )
        super().__init__(attributes, target)

    def _learn(self, attributes: Floats, target: Floats) -> None:
        from sklearn.exceptions import ConvergenceWarning

        with warnings.catch_warnings():
            # Stopping short is a setting here, and the blind test judges the outcome.
            warnings.simplefilter("ignore", ConvergenceWarning)
            self.network.fit(attributes, target)

    def _predict(self, attributes: Floats) -> Floats:
        return self.network.predict(attributes)


@immutable
class NeuralNetwork(MetaMethod[MetaAttribute]):
    """A perceptron with tanh neurons, for a relation that is not linear.

    Parameters
    ----------
    neurons
        In the hidden layer, or in each of up to three.
    penalty
        On the squared weights. More gives a smoother predictor, and 0 lets it memorise the wells.
    iterations
        The most steps of training, by L-BFGS.
    seed
        For the starting weights.

    References
    ----------
    Sowiżdżał (2013), *Geologiczne, przestrzenne modelowanie złóż węglowodorów*, section 4.4.2.
    """

    neurons: int | tuple[int, ...] = 4
    _: KW_ONLY
    penalty: float = 0.5
    iterations: int = 200
    seed: int = 0

    def __post_init__(self) -> None:
        given: Any = self.neurons if is_series(self.neurons) else [self.neurons]
        layers = tuple(whole("neurons", n, at_most=MAX_NEURONS) for n in given)
        if not 1 <= len(layers) <= MAX_LAYERS:
            raise InputError(f"neurons must be one number, or a list of up to {MAX_LAYERS}.")
        self._store(
            neurons=layers if len(layers) > 1 else layers[0],
            penalty=number("penalty", self.penalty, at_least=0, at_most=1e6),
            iterations=whole("iterations", self.iterations, at_most=10_000),
            seed=whole("seed", self.seed, at_least=0, at_most=2**32 - 1),
        )

    def _train(self, attributes: Floats, target: Floats) -> _NetworkPredictor:
        return _NetworkPredictor(self, attributes, target)
