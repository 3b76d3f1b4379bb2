"""Runs EMHASS's naive MPC slot by slot on what peer.ts sends as JSON, and answers with its battery flows.

Only its optimiser is used, so there is no Home Assistant, weather or other network look-up.
"""

import asyncio
import json
import logging
import sys
import time
from pathlib import Path

import emhass
import pandas as pd
from emhass import utils
from emhass.optimization import Optimization

DATA = Path(emhass.__file__).parent / "data"
PATHS = {"associations_path": DATA / "associations.csv", "root_path": DATA.parent, "data_path": DATA}
GRID_LIMIT_W = 500_000
logger = logging.getLogger("emhass")
logger.setLevel(logging.ERROR)


def settings_for(job):
    battery = job["battery"]
    return {
        "optimization_time_step": job["slotMinutes"],
        "lp_solver_mip_rel_gap": job["optimalityGap"],
        "num_threads": 1,
        "number_of_deferrable_loads": 0,
        "maximum_power_from_grid": GRID_LIMIT_W,
        "maximum_power_to_grid": GRID_LIMIT_W,
        "set_use_pv": True,
        "set_use_battery": True,
        "set_nocharge_from_grid": not battery["mayChargeFromGrid"],
        "set_nodischarge_to_grid": not battery["mayExport"],
        "weight_battery_discharge": battery["wearPerKwh"],
        # It applies each limit on both the AC and the DC side. Ours are on the AC side.
        "battery_charge_power_max": 1000 * battery["chargeKw"],
        "battery_discharge_power_max": 1000 * battery["dischargeKw"] / battery["dischargeEfficiency"],
        "battery_charge_efficiency": battery["chargeEfficiency"],
        "battery_discharge_efficiency": battery["dischargeEfficiency"],
        "battery_nominal_energy_capacity": 1000 * battery["capacityKwh"],
        "battery_minimum_state_of_charge": battery["reserveKwh"] / battery["capacityKwh"],
        "battery_maximum_state_of_charge": 1.0,
    }


def optimiser_for(settings, steps):
    config = json.loads((DATA / "config_defaults.json").read_text()) | settings
    params = asyncio.run(utils.build_params(PATHS, {"time_zone": "UTC"}, config, logger))
    sections = utils.get_yaml_parse(params, logger)
    return Optimization(*sections, "import", "export", "profit", PATHS, logger, num_timesteps=steps)


def inputs_of(view, slot_minutes):
    """The prices, the sun and the load, as its optimiser takes them."""
    index = pd.date_range("2024-01-01", periods=len(view["netKw"]), freq=f"{slot_minutes}min", tz="UTC")
    prices = pd.DataFrame({"import": view["importPrices"], "export": view["exportPrices"]}, index=index)
    net = 1000 * pd.Series(view["netKw"], index=index, dtype=float)
    return prices, (-net).clip(lower=0), net.clip(lower=0)


def run(job):
    """The optimiser is kept between slots, as EMHASS's own cache keeps it, so only the first solve builds the model."""
    battery, hours = job["battery"], job["slotMinutes"] / 60
    capacity, reserve = battery["capacityKwh"], battery["reserveKwh"]
    optimiser = optimiser_for(settings_for(job), len(job["views"][0]["netKw"]))
    stored, flows, seconds = reserve, [], []
    for view in job["views"]:
        prices, pv, load = inputs_of(view, job["slotMinutes"])
        final = reserve + job["finalShare"] * (capacity - reserve)
        started = time.process_time()
        plan = optimiser.perform_naive_mpc_optim(prices, pv, load, len(prices), stored / capacity, final / capacity)
        seconds.append(time.process_time() - started)
        if optimiser.optim_status != "Optimal":
            raise SystemExit(f"EMHASS ended with the status {optimiser.optim_status} in slot {len(flows)}.")
        flow = -float(plan["P_batt"].iloc[0]) * hours / 1000
        stored += flow * battery["chargeEfficiency"] if flow > 0 else flow / battery["dischargeEfficiency"]
        stored = min(capacity, max(reserve, stored))
        flows.append(flow)
    return {"flowsKwh": flows, "cpuSeconds": seconds}


if __name__ == "__main__":
    json.dump([run(job) for job in json.load(sys.stdin)], sys.stdout)
