import gc
import sys

import pytest

from bench.tui.launch import tune_interpreter


@pytest.fixture(autouse=True)
def tuned_as_the_program_is():
    thresholds, switch_s = gc.get_threshold(), sys.getswitchinterval()
    tune_interpreter()
    yield
    gc.set_threshold(*thresholds)
    sys.setswitchinterval(switch_s)
