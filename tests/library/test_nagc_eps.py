"""g03cac takes its eps on the scale of a given covariance matrix, as G03CAF does."""

import numpy as np
import pytest
from nagc_calls import Interface
from support import SIX, close, iop, solved


@pytest.mark.parametrize("has_options", [False, True])
def test_no_psi_is_below_eps(library, has_options):
    c, sd = Interface(library), np.sqrt(np.geomspace(1.5e-5, 4e-5, 6))
    covariances = SIX * np.outer(sd, sd)
    arguments = c.arguments("g03caf", x=covariances, n=220, m=6, nvar=6, nfac=2)
    arguments |= {"options": c.options() if has_options else None, "eps": 1e-5}
    assert c.call("g03caf", arguments).code == "NE_NOERROR"
    psi = arguments["psi"][:6]
    assert psi.min() >= 1e-5
    close(psi, solved(covariances, 2, iop=iop(eps=5)).psi, 1e-11)
