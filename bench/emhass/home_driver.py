"""Plans a whole home with EMHASS. The first line on standard input is the home, and each later one a moment in it."""

import json
import sys
import time

from driver import inputs_of, optimiser_for, settings_for

PER_LOAD = {
    "minimum_power_of_deferrable_loads": 0.0,
    "cost_forecast_per_deferrable_load": None,
    "operating_hours_of_each_deferrable_load": 0,
    "start_timesteps_of_each_deferrable_load": 0,
    "end_timesteps_of_each_deferrable_load": 0,
    "set_deferrable_load_single_constant": False,
    "set_deferrable_startup_penalty": 0.0,
}


def watts(kw):
    """A programme's power is a list, with a value for each slot."""
    return [1000 * each for each in kw] if isinstance(kw, list) else 1000 * kw


def answer(message):
    print(json.dumps(message), flush=True)


home = json.loads(sys.stdin.readline())
loads, capacity = home["loads"], home["battery"]["capacityKwh"]
settings = settings_for(home) | {key: [value] * len(loads) for key, value in PER_LOAD.items()}
settings |= {
    "number_of_deferrable_loads": len(loads),
    "nominal_power_of_deferrable_loads": [watts(load["kw"]) for load in loads],
    "treat_deferrable_load_as_semi_cont": [load["isOnOrOff"] for load in loads],
    "maximum_power_from_grid": 1000 * home["powerLimitKw"],
}
optimiser = optimiser_for(settings, home["steps"])
answer({})

for line in sys.stdin:
    view = json.loads(line)
    inputs, jobs = inputs_of(view, home["slotMinutes"]), view["jobs"]
    started = time.process_time()
    plan = optimiser.perform_naive_mpc_optim(
        *inputs,
        home["steps"],
        view["storedKwh"] / capacity,
        home["finalKwh"] / capacity,
        def_total_hours=[job["hours"] for job in jobs],
        def_start_timestep=[job["first"] for job in jobs],
        def_end_timestep=[job["end"] for job in jobs],
    )
    seconds = time.process_time() - started
    if not optimiser.optim_status.startswith("Optimal"):
        raise SystemExit(f"EMHASS ended with the status {optimiser.optim_status}.")
    answer(
        {
            "cpuSeconds": seconds,
            "batteryKw": list(-plan["P_batt"] / 1000),
            "loadsKw": [list(plan[f"P_deferrable{index}"] / 1000) for index in range(len(loads))],
        }
    )
