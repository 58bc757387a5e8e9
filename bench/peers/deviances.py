"""Each loss's deviance, written out in NumPy, so that every solver's model is judged alike."""
import numpy as np
from scipy import special

TWEEDIE_POWER = 1.5


def mean_deviance(loss: str, model: np.ndarray, rows: np.ndarray) -> float:
    """A model has an intercept and coefficients for each class. A row has its features, its event and its target."""
    x, events, y = rows[:, :-2], rows[:, -2], rows[:, -1]
    z = model[:, 0] + x @ model[:, 1:].T
    if loss == "multinomial":
        return -2 * special.log_softmax(z, axis=1)[np.arange(len(y)), y.astype(int)].mean()
    if loss == "cox":
        return 2 * breslow_loss(z[:, 0], y, events) / len(y)
    return 2 * half_deviances(loss, z[:, 0], y).mean()


def half_deviances(loss: str, z: np.ndarray, y: np.ndarray) -> np.ndarray:
    if loss == "squared":
        return (y - z) ** 2 / 2
    if loss == "logistic":
        return np.logaddexp(0, z) - y * z
    if loss == "poisson":
        return special.kl_div(y, np.exp(z))
    if loss == "gamma":
        return y / np.exp(z) - np.log(y) + z - 1

    low, high = 1 - TWEEDIE_POWER, 2 - TWEEDIE_POWER
    return y**high / (low * high) - y * np.exp(low * z) / low + np.exp(high * z) / high


def breslow_loss(z: np.ndarray, times: np.ndarray, events: np.ndarray) -> float:
    """Minus the log of the partial likelihood."""
    return sum(special.logsumexp(z[times >= times[row]]) - z[row] for row in np.flatnonzero(events))
