"""The criteria and their optimality conditions, straight from the textbook definitions.

Nothing here goes through the eigenvalue forms that the kernel uses.
"""

import numpy as np


def implied(fl, psi):
    return fl @ fl.T + np.diag(psi)


def ml_discrepancy(s, fl, psi):
    ratio = np.linalg.solve(implied(fl, psi), s)
    return np.trace(ratio) - np.linalg.slogdet(ratio)[1] - len(s)


def gls_discrepancy(s, fl, psi):
    misfit = np.eye(len(s)) - np.linalg.solve(s, implied(fl, psi))
    return np.trace(misfit @ misfit) / 2


DISCREPANCY = {"ml": ml_discrepancy, "gls": gls_discrepancy}


def optimality_error(s, fl, psi, lower, method="ml"):
    """The largest first-order condition that fails, each scaled to be free of units."""
    sigma = implied(fl, psi)
    weight = np.linalg.inv(sigma if method == "ml" else s)
    slope = weight @ (sigma - s) @ weight
    scale = np.diag(weight)
    in_psi = np.diag(slope) / scale
    in_psi = np.where(psi <= lower * (1 + 1e-9), np.minimum(in_psi, 0), in_psi)
    in_loadings = slope @ fl / np.sqrt(scale)[:, None]
    return max(np.abs(in_psi).max(), np.abs(in_loadings).max())


def least_curvature(s, fl, psi, lower, method="ml"):
    """The smallest eigenvalue of the Hessian in the loadings and the free psi together.

    Coordinates are those in which the weighting matrix is I, so that it is free of units. There a
    change D = X L' + L X' + sum a_i u_i u_i' in Sigma has the curvature tr(D D M) + 2 tr(X' G X).
    """
    (p, k), sigma, unit = fl.shape, implied(fl, psi), np.eye(len(s))
    root = np.linalg.inv(np.linalg.cholesky(sigma if method == "ml" else s))
    g = root @ (sigma - s) @ root.T
    m = unit - 2 * g if method == "ml" else unit
    a, u = root @ fl, (root / np.linalg.norm(root, axis=0))[:, psi > lower * (1 + 1e-9)]
    crossed = np.einsum("im,jn->injm", m @ a, a).reshape(p * k, p * k)
    in_loadings = np.kron(m, a.T @ a) + np.kron(unit, a.T @ m @ a) + 2 * np.kron(g, np.eye(k))
    mixed = np.einsum("iv,vn->inv", u, u.T @ m @ a) + np.einsum("iv,vn->inv", m @ u, u.T @ a)
    mixed = mixed.reshape(p * k, u.shape[1])
    hessian = np.block(
        [[in_loadings + crossed + crossed.T, mixed], [mixed.T, (u.T @ u) * (u.T @ m @ u)]]
    )
    return np.linalg.eigvalsh(hessian)[0]


def off_diagonal(s, fl):
    return np.where(np.eye(len(s)), 0, s - fl @ fl.T)


def minres_error(s, fl, most=1.0):
    """The largest slope of f(A), apart from what presses a row outward against its bound."""
    descent = off_diagonal(s, fl) @ fl
    squares = np.sum(fl**2, axis=1)
    outward = np.where(squares > most - 1e-9, np.maximum(np.sum(descent * fl, axis=1), 0), 0)
    return np.abs(descent - (outward / most)[:, None] * fl).max()
