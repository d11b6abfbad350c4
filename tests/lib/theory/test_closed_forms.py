"""Proposition 4.1 and its corollaries, against the direct inverse and the sweep."""

import pytest

import epifootprint as ef
from epifootprint.core.theory import sweeps
from support import matrices
from support.messages import refused

RATES = {"rate": 0.7, "gamma": 1.3}


@pytest.mark.parametrize("u", [0, 0.4])
@pytest.mark.parametrize("size", [1, 2, 5, 7])
def test_the_proposition_gives_the_inverse(size, u):
    states, inverse = matrices.resolvent(size, u=u, **RATES)
    for start in range(1, size + 1):
        entries = [ef.resolvent_entry(size, start, s, i, u=u, **RATES) for s, _, i in states]
        assert entries == pytest.approx(inverse[states.index((size - start, 0, start))], abs=1e-14)


@pytest.mark.parametrize("u", [0, 0.4])
@pytest.mark.parametrize("size", [1, 2, 6, 10])
def test_the_corollaries_give_the_transforms(size, u):
    within, infectious = matrices.transforms(size, u=u, **RATES)
    swept = sweeps.transforms(size, *RATES.values(), None, 1.0, float(u))[size]
    assert [ef.structure_transform(size, u=u, **RATES), swept] == pytest.approx(
        [within] * 2, rel=1e-12
    )
    assert ef.general_transform(size, beta_g=2, u=u, **RATES) == pytest.approx(
        2 * infectious, rel=1e-12
    )


def test_sizes_that_would_explode_are_refused():
    with refused("too_large", "size", 10, 50):
        ef.structure_transform(50, **RATES)
    with refused("invalid", "susceptible", 3, 4):
        ef.resolvent_entry(5, 1, 4, 2, **RATES)


def test_a_latent_sweep_in_pieces_equals_the_whole(monkeypatch):
    whole = sweeps.transforms(12, 0.3, 1.0, 0.5, 0.7, 0.2)
    monkeypatch.setattr(sweeps, "_STATES_PER_CALL", 200)
    assert sweeps.transforms(12, 0.3, 1.0, 0.5, 0.7, 0.2).tolist() == whole.tolist()
