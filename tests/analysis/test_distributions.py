import pytest
from scipy.special import bdtr, stdtrit

from mlgcp.analysis.distributions import chance_of_at_most, student_margin


@pytest.mark.parametrize("confidence", [0.5, 0.95, 0.999])
def test_students_margin_is_scipys(confidence):
    for degrees in [*range(1, 60), 359, 1000, 100_001]:
        assert student_margin(degrees, confidence) == pytest.approx(stdtrit(degrees, (1 + confidence) / 2), rel=1e-8)


def test_the_coins_chances_are_scipys():
    for tosses in [*range(1, 30), 360, 100_000]:
        for heads in {0, tosses // 3, max(0, tosses // 2 - 300), tosses // 2, tosses}:
            assert chance_of_at_most(heads, tosses) == pytest.approx(bdtr(heads, tosses, 0.5), rel=1e-6, abs=1e-200)
