"""A handbook material gives the handbook's life: Neuber, Masing loops with memory, and SWT."""

import numpy as np
import pytest
from scipy.optimize import brentq

import backstress as bs

E = 203e3
# The steels of the SAE keyhole test programme.
RQC_100 = {"K": 1131.6, "n": 0.1}, {"sigma_f": 1160, "b": -0.075, "eps_f": 1.06, "c": -0.75}
MAN_TEN = {"K": 1200.6, "n": 0.2}, {"sigma_f": 915, "b": -0.095, "eps_f": 0.26, "c": -0.47}


def steel(constants):
    return bs.Material(elastic={"E": E, "nu": 0.3}, cyclic_curve=constants[0], fatigue=constants[1])


def map_life(constants, pseudo_stress, model="swt"):
    unit = np.eye(6)[None, :1]
    found = bs.life_map(steel(constants), unit, pseudo_stress, normals=[0, 0, 1], model=model)
    return found.life[0]


def classical_life(constants, peaks):
    """Of alternating pseudo-stress peaks that start at the largest, and repeat."""
    (K, n), (sigma_f, b, eps_f, c) = (table.values() for table in constants)

    def strain(stress):
        return stress / E + (stress / K) ** (1 / n)

    def neuber(pseudo):
        return np.sign(pseudo) * brentq(lambda s: s * strain(s) * E - pseudo**2, 0, abs(pseudo))

    def damage(parameter):
        def excess(x):
            elastic = sigma_f**2 / E * np.exp(2 * b * x)
            return elastic + sigma_f * eps_f * np.exp((b + c) * x) - parameter

        return 2 * np.exp(-brentq(excess, -9, 400)) if parameter > 0 else 0.0

    total, open_peaks = 0.0, [(peaks[0], neuber(peaks[0]))]
    for peak in [*peaks[1:], peaks[0]]:
        while len(open_peaks) > 1:
            (first, first_stress), (second, second_stress) = open_peaks[-2:]
            if abs(peak - second) < abs(first - second):
                break
            amplitude = strain(abs(first_stress - second_stress) / 2)
            total += damage(max(first_stress, second_stress) * amplitude)
            del open_peaks[-2:]
        if open_peaks:
            origin, stress = open_peaks[-1]
            open_peaks.append((peak, stress + 2 * neuber((peak - origin) / 2)))
    return 1 / total


def random_load(seed):
    """Alternating peaks with a mean, and the index of their one overload."""
    random = np.random.default_rng(seed)
    size = random.uniform(250, 600)
    peaks = random.uniform(-0.6, 0.6) * size + size * random.uniform(0.2, 1, 400) * [*[1, -1] * 200]
    overload = 2 * random.integers(200) + seed % 2
    peaks[overload] = (-1) ** seed * random.uniform(1.7, 2.4) * size
    return peaks, overload


def test_the_classical_method_gives_the_worked_cases():
    assert classical_life(MAN_TEN, [900.0, 0.0]) == pytest.approx(13_050, rel=1e-3)
    assert classical_life(RQC_100, [446.88, -446.88]) == pytest.approx(203_696, rel=1e-3)


def test_worked_cases():
    assert map_life(MAN_TEN, [900.0, 0.0]) == pytest.approx(13_050, rel=0.02)
    assert map_life(RQC_100, [446.88, -446.88]) == pytest.approx(203_696, rel=0.02)
    material = steel(RQC_100)
    block = bs.steady_state(material, eps_xx=[0.006, 0.002])
    assert [block["sig_xx"].max(), block["sig_xx"].mean()] == pytest.approx(
        [630.7, 230.9], abs=0.003 * 630
    )
    assert bs.life(material, block, model="swt").repeats == pytest.approx(51_934, rel=0.02)


@pytest.mark.parametrize("constants", [RQC_100, MAN_TEN], ids=["RQC-100", "Man-Ten"])
@pytest.mark.parametrize("seed", range(12))
def test_random_loads_with_means_and_overloads(constants, seed):
    peaks, overload = random_load(seed)
    expected = classical_life(constants, np.roll(peaks, -overload))
    # Beyond 1e7 passes even the overload barely yields. The curve has no elastic range but the
    # model does, which there shortens the life a little more.
    assert (0.95 if expected < 1e7 else 0.9) < map_life(constants, peaks) / expected < 1.05


def test_worked_cases_by_morrow():
    block = bs.steady_state(steel(RQC_100), eps_xx=[0.006, 0.002])
    assert bs.life(steel(RQC_100), block, "morrow").repeats == pytest.approx(78_598, rel=0.02)
    assert map_life(MAN_TEN, [900.0, 0.0], "morrow") == pytest.approx(23_615, rel=0.02)
    assert map_life(RQC_100, [446.88, -446.88], "morrow") == pytest.approx(198_105, rel=0.02)
