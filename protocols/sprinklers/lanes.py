"""The choice of a traveller's sector and lane spacing, from its gun's profile."""

from dataclasses import dataclass

import numpy as np

from analysis.sprinklers.radial import Profile
from analysis.sprinklers.transect import speed_for_depth_mh, strip_depth_mm
from analysis.sprinklers.traveller import LANE_SPACINGS_PCT, SECTORS_DEG, Jets, Pass, best_choice
from analysis.uniformity import Rounding, uniformity
from protocols.cautions import warn
from protocols.record import Results
from protocols.sprinklers.uniformity import DEPTH, Catch, listed, uniformity_results
from protocols.wording import Text

_RELATIVE = Catch("depth", "%")
_PLOTTED_EVERY = 5
_NONE_MEETS = Text(
    "No sector and lane spacing reach a CUC of {target:g} %. The most uniform choice is given instead.",
    "Nenhum setor e espaçamento atingem CUC de {target:g} %. Indica-se a opção mais uniforme.",
)


@dataclass(frozen=True)
class Gun:
    """`radius_m` is where the profile ends. It and the flow are None for a shape that has no size."""

    profile: Profile
    radius_m: float | None
    flow_lph: float | None


@dataclass(frozen=True)
class Operation:
    """A sector or lane spacing that is None is left to be chosen. So is the speed, where a depth is wanted."""

    sector_deg: float | None
    lane_spacing_pct: float | None
    speed_mh: float
    depth_mm: float | None
    target_cuc_pct: float
    jets: Jets = "all"
    rounding: Rounding = "ceil"


def lane_results(gun: Gun, asked: Operation) -> Results:
    """The figures at the sector and lane asked for, or else at the best; the best choice of all; and the maps."""
    travel = Pass(gun.profile)
    cuc_pct = travel.cuc_map(SECTORS_DEG, LANE_SPACINGS_PCT, asked.jets)
    best_row, best_column = best_choice(cuc_pct, asked.target_cuc_pct)
    sectors = [asked.sector_deg] if asked.sector_deg else SECTORS_DEG
    lanes = [asked.lane_spacing_pct] if asked.lane_spacing_pct else LANE_SPACINGS_PCT
    row, column = best_choice(travel.cuc_map(sectors, lanes, asked.jets), asked.target_cuc_pct)
    chosen = _setting(gun, asked, sectors[row], lanes[column])
    best = _setting(gun, asked, SECTORS_DEG[best_row], LANE_SPACINGS_PCT[best_column])

    depths = travel.between_lanes(sectors[row], lanes[column], asked.jets)
    depths *= (chosen["depth_mm"] or 100) / depths.mean()
    places_pct = 100 * (np.arange(len(depths)) + 0.5) / len(depths)
    results = chosen | uniformity_results(depths, DEPTH if chosen["depth_mm"] else _RELATIVE, asked.rounding)
    results |= {
        "radius_m": gun.radius_m,
        "flow_lph": gun.flow_lph,
        "jets": asked.jets,
        "target_cuc_pct": asked.target_cuc_pct,
        "best": best | {"cuc_pct": float(cuc_pct[best_row, best_column])},
        "across_lane": {
            "places_pct": listed(places_pct[2::_PLOTTED_EVERY]),
            "catches": listed(depths[2::_PLOTTED_EVERY]),
        },
        "map": {
            "sectors_deg": list(SECTORS_DEG),
            "lane_spacings_pct": list(LANE_SPACINGS_PCT),
            "cuc_pct": cuc_pct.tolist(),
            **_depth_maps(travel, gun, asked, chosen["speed_mh"]),
        },
    }
    is_met = results["best"]["cuc_pct"] >= asked.target_cuc_pct
    return warn(results, *([] if is_met else [_NONE_MEETS.format(target=asked.target_cuc_pct)]))


def _setting(gun: Gun, asked: Operation, sector_deg: float, lane_spacing_pct: float) -> Results:
    lane_m = gun.radius_m and gun.radius_m * lane_spacing_pct / 50
    speed_mh = depth_mm = None
    if lane_m and gun.flow_lph:
        speed_mh = speed_for_depth_mh(gun.flow_lph, asked.depth_mm, lane_m) if asked.depth_mm else asked.speed_mh
        depth_mm = strip_depth_mm(gun.flow_lph, speed_mh, lane_m)
    return {
        "sector_deg": sector_deg,
        "lane_spacing_pct": lane_spacing_pct,
        "lane_spacing_m": lane_m,
        "speed_mh": speed_mh,
        "depth_mm": depth_mm,
    }


def _depth_maps(travel: Pass, gun: Gun, asked: Operation, speed_mh: float | None) -> Results:
    """The mean depth, which the sector does not change, and that of the driest quarter, which it does."""
    if not (gun.flow_lph and gun.radius_m and speed_mh):
        return {"depth_mm": None, "low_quarter_depth_mm": None}
    means_mm = [strip_depth_mm(gun.flow_lph, speed_mh, gun.radius_m * lane / 50) for lane in LANE_SPACINGS_PCT]

    def low_quarter_mm(sector_deg: float, lane_pct: float, mean_mm: float) -> float:
        return mean_mm * uniformity(travel.between_lanes(sector_deg, lane_pct, asked.jets)).du_pct / 100

    return {
        "depth_mm": [means_mm for _ in SECTORS_DEG],
        "low_quarter_depth_mm": [
            [low_quarter_mm(sector, lane, mean) for lane, mean in zip(LANE_SPACINGS_PCT, means_mm, strict=True)]
            for sector in SECTORS_DEG
        ],
    }
