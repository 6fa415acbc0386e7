import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import assume, given
from hypothesis import strategies as st

import lithotherm
from lithotherm import InputError
from lithotherm.core import elements
from lithotherm.core.constants import BAR, CALORIE, GPA, T_REF
from lithotherm.models.pure.helgeson import _helgeson_order
from lithotherm.phases.reading import read_phases

PHASES = lithotherm.load("helgeson1978").phase_set.pure
OWN = [phase for phase in PHASES.values() if phase.model_name.startswith("helgeson")]
TRANSITIONS = [(p, n) for p in OWN for n in (1, 2) if f"T{n}" in p.values]
PRESSURES = st.floats(1e5, 4 * GPA)


def transition_temperatures(phase, n, P):
    """Return where Cp changes region, and where the boundary lies at this pressure."""
    T, values = phase.values[f"T{n}"], phase.values
    slope = (
        1 / values["dPdT"]
        if "dPdT" in values
        else T * values.get(f"dV{n}", 0) / values.get(f"dH{n}", 1)
    )
    return np.array([T, T + slope * (P - BAR)])


@pytest.mark.parametrize("model", ["helgeson", "helgeson_quartz", "helgeson_gas"])
@given(data=st.data(), P=PRESSURES, T=st.floats(280, 1800))
def test_s_v_and_cp_are_the_derivatives_of_g(model, data, P, T):
    phase = data.draw(st.sampled_from([p for p in OWN if p.model_name == model]))
    kinks = [transition_temperatures(p, n, P) for p, n in TRANSITIONS if p is phase]
    assume((np.abs(np.array(kinks) - T) > 1).all())
    dT, dP = 0.2, 1e-4 * P
    below, here, above = phase.evaluate("gibbs", P, T + dT * np.arange(-1, 2))
    volume = np.diff(phase.evaluate("gibbs", [P - dP, P + dP], T))[0] / (2 * dP)
    assert phase.evaluate("entropy", P, T) == pytest.approx(
        (below - above) / (2 * dT), rel=1e-5, abs=1e-3
    )
    assert phase.evaluate("volume", P, T) == pytest.approx(volume, rel=1e-5)
    curvature = (below - 2 * here + above) / dT**2
    assert phase.evaluate("heat_capacity", P, T) == pytest.approx(
        -T * curvature, rel=1e-4, abs=1e-2
    )


@given(P=PRESSURES)
def test_g_is_continuous_across_every_transition(P):
    for phase, n in TRANSITIONS:
        T = transition_temperatures(phase, n, P)
        jump = phase.evaluate("gibbs", P, T + 1e-8) - phase.evaluate("gibbs", P, T - 1e-8)
        assert np.abs(jump).max() < 1e-3, phase.name


def test_pressure_moves_a_transition_along_the_printed_slope():
    # Clinoenstatite turns to enstatite at 903 K, and 385 bar/K higher.
    T = 903 + 10_000 / 385 + np.array([-0.2, 0.2])
    volumes = PHASES["enstatite"].evaluate("volume", 10_001 * BAR, T)
    assert volumes * 1e6 == pytest.approx([31.276, 31.296])


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("andalusite", -580_587),
        ("paragonite", -1_326_012),
        ("7A-clinochlore", -1_957_101),
        ("witherite", -278_400),
    ],
)
def test_the_set_keeps_the_printed_gibbs_energy_where_the_table_does_not_close(name, printed):
    phase = lithotherm.load("helgeson1978").phase_set[name]
    formation = phase.evaluate("gibbs", BAR, T_REF) + elements.formation_offset(phase.elements)
    assert formation / CALORIE == pytest.approx(printed, abs=0.1)


@pytest.mark.parametrize(("P", "T"), [(1e7, 473), (1e8, 573), (2e8, 873), (1e9, 1100)])
def test_water_is_within_400_j_of_iapws_95_on_the_printed_reference_values(P, T):
    gibbs, entropy = (PropsSI(key, "P", BAR, "T", T_REF, "Water") for key in ("Gmolar", "Smolar"))
    rise = PropsSI("Gmolar", "P", P, "T", T, "Water") - gibbs
    expected = -56_687 * CALORIE + rise + (entropy - 16.71 * CALORIE) * (T - T_REF)
    water = PHASES["H2O"]
    found = water.evaluate("gibbs", P, T) + elements.formation_offset(water.elements)
    assert found == pytest.approx(expected, abs=400)


def test_bragg_williams_order_solves_its_equation_and_ends_at_the_critical_temperature():
    T = np.array([600, 1000, 1400, 1473.15, 1600])
    order = _helgeson_order.order("bragg_williams", T, 1473.15, 12_247)
    assert order[:3] == pytest.approx(np.tanh(order[:3] * 1473.15 / T[:3]))
    assert (order[:3] > 0.3).all()
    assert order[3:] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("columns", "cells", "message"),
    [
        ("T1,dH1,a2,b2", "800,100,90,0", "Give c2"),
        ("dH1,a2,b2,c2", "100,90,0,0", "Give T1"),
        ("T1,dV1,a2,b2,c2", "800,1e-7,90,0,0", "Give dH1"),
        ("T1,a2,b2,c2,T2,a3,b3,c3", "800,90,0,0,700,90,0,0", "T2 must be above T1"),
    ],
)
def test_an_incomplete_transition_is_refused_on_loading(tmp_path, columns, cells, message):
    file = tmp_path / "phases.csv"
    file.write_text(
        f"phase,model,formula,source,H0,S0,V0,a1,b1,c1,{columns}\n"
        f"x,helgeson,MgO,test,-6e5,27,1e-5,40,0,0,{cells}\n"
    )
    with pytest.raises(InputError, match=message):
        read_phases([file])
