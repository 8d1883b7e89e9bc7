import pytest

from bench.engine.standing import calibration_doubts
from protocols.record import Calibration, Channel, Measurement, Point


@pytest.mark.parametrize(
    ("calibration", "codes"),
    [
        (Calibration("valid", lowest=50, highest=200), []),
        (Calibration("valid", lowest=50, highest=90), ["calibrated-range"]),
        (Calibration("valid", details={"traceable": False}), ["calibration"]),
        (Calibration("overdue"), ["calibration"]),
        (Calibration("failed"), ["calibration"]),
        (Calibration("missing"), ["calibration"]),
    ],
)
def test_what_bars_a_certificate(calibration, codes):
    channels = {"gauge.pressure": Channel("gauge.pressure", "kPa", "keller-30", calibration=calibration)}
    point = Point((1,), {"pressure": Measurement(100.0, "kPa", "instrument", "gauge.pressure")})
    assert [code for _, code in calibration_doubts(channels, point, simulated=False)] == codes
