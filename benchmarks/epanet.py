"""A lateral as an EPANET network, for the tests and the benchmark to compare with. It needs wntr."""

from pathlib import Path
from typing import Any

from analysis.lateral import Lateral

_EPANET_VISCOSITY_M2PS = 1.1e-5 * 0.3048**2


def write_network(
    path: Path, line: Lateral, emitters: int, inlet_head_m: float, roughness_mm: float, insertion_k: float = 0.0
) -> None:
    """Node 0 is the inlet. Flows are in L/min."""
    numbers = range(1, emitters + 1)
    pipe = f"{line.spacing_m} {line.diameter_mm} {roughness_mm} {insertion_k}"
    lines = [
        "[JUNCTIONS]",
        *(f"{n} {line.slope * line.spacing_m * n:.6f}" for n in numbers),
        f"[RESERVOIRS]\n0 {inlet_head_m}\n[PIPES]",
        *(f"{n} {n - 1} {n} {pipe}" for n in numbers),
        "[EMITTERS]",
        *(f"{n} {line.k / 60}" for n in numbers),
        "[OPTIONS]\nUNITS LPM\nHEADLOSS D-W\nACCURACY 1e-5\nTRIALS 200",
        f"EMITTER EXPONENT {line.x}\nVISCOSITY {line.viscosity_m2ps / _EPANET_VISCOSITY_M2PS}\n[END]\n",
    ]
    path.write_text("\n".join(lines), encoding="ascii")


def open_network(path: Path) -> Any:
    from wntr.epanet.toolkit import ENepanet

    epanet = ENepanet()
    epanet.ENopen(str(path), str(path.with_suffix(".rpt")), "")
    return epanet


def solve_network(epanet: Any) -> None:
    epanet.ENopenH()
    epanet.ENinitH(10)  # from fresh flows, and with no file of results
    epanet.ENrunH()


def pressures_and_flow(epanet: Any, emitters: int) -> tuple[list[float], float]:
    """Each emitter's pressure in metres of water, and the inlet's flow in L/h. The network is closed after."""
    from wntr.epanet.util import EN

    pressures = [epanet.ENgetnodevalue(node, EN.PRESSURE) for node in range(1, emitters + 1)]
    flow_lph = 60 * epanet.ENgetlinkvalue(1, EN.FLOW)
    epanet.ENcloseH()
    epanet.ENclose()
    return pressures, flow_lph
