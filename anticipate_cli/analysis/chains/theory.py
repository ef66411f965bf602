"""What theory predicts for a free chain: its modes and how far its atoms wander."""

import numpy as np
from scipy.linalg import solve_continuous_lyapunov

from anticipate_cli.model import ALPHA


def modes(links: int, dt: float) -> tuple[np.ndarray, np.ndarray]:
    """Relaxation rates, slowest first, and the orthonormal shapes as columns over atoms 1..N."""
    wavenumbers = (2 * np.arange(links) + 1) * np.pi / (2 * links + 1)
    rates = 8 * ALPHA / dt * np.sin(wavenumbers / 2) ** 2
    shapes = np.sin(np.outer(np.arange(1, links + 1), wavenumbers)) * 2 / np.sqrt(2 * links + 1)
    return rates, shapes


def theta(links: int, dt: float, v0: float, inverse_Pe: float) -> float:
    """The temperature gradient, alpha (v0 / Pe)^2 / T_ant."""
    return ALPHA * (v0 * inverse_Pe) ** 2 / (links * dt)


def covariance(links: int, dt: float, v0: float, inverse_Pe: float) -> np.ndarray:
    """Stationary covariance of atoms 1..N, both components together, from the Lyapunov equation."""
    rates, shapes = modes(links, dt)
    noise = 4 * theta(links, dt, v0, inverse_Pe) * (dt * np.arange(1, links + 1)) ** 2
    return solve_continuous_lyapunov(shapes * rates @ shapes.T, np.diag(noise))


def exact_rmsd(links: int, dt: float, v0: float, inverse_Pe: float) -> np.ndarray:
    """Root mean squared displacement of atoms 0..N, m."""
    return np.sqrt(np.r_[0.0, np.diag(covariance(links, dt, v0, inverse_Pe))])


def linear_rmsd(links: int, dt: float, v0: float, inverse_Pe: float) -> np.ndarray:
    """The paper's linear law, v0 t' / Pe, for atoms 0..N, m."""
    return inverse_Pe * v0 * dt * np.arange(links + 1)


def probed_rmsd(links: int, dt: float, v0: float, inverse_Pe: float, duration: float) -> np.ndarray:
    """The RMSD expected from a probe that lasts `duration` in artificial time.

    A probe measures from its own mean, which follows the slow modes, so a short one reads low.
    """
    rates, shapes = modes(links, dt)
    lifetimes = rates * duration
    in_mean = 2 * (lifetimes + np.expm1(-lifetimes)) / lifetimes**2
    seen = shapes * (1 - in_mean) @ shapes.T @ covariance(links, dt, v0, inverse_Pe)
    return np.sqrt(np.r_[0.0, np.diag(seen)])


def first_mode_rmsd(links: int, dt: float, v0: float, inverse_Pe: float) -> float:
    """Stationary RMSD of the slowest mode's amplitude, m."""
    shape = modes(links, dt)[1][:, 0]
    return float(np.sqrt(shape @ covariance(links, dt, v0, inverse_Pe) @ shape))
