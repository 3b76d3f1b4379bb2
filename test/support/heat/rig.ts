// One appliance's production logic, stepped directly: no Home Assistant, household or coordinator.
import { observe } from '../../../src/appliances/logic/appliance';
import { createHomeState, stepHome } from '../../../src/appliances/logic/home';
import { applianceSettings } from '../../../src/appliances/settings';
import { applianceOf } from '../../../src/appliances/spec';
import { APPLIANCE_FORMAT } from '../../../src/appliances/stored';
import { HOUR_MS, MINUTE_MS } from '../../../src/common/time';

export const STEP_MS = 15 * MINUTE_MS;
export const hourOf = (timeMs) => (timeMs / HOUR_MS) % 24;

/** `expectedPrice(timeMs, nowMs)` is what is known at `nowMs`. */
export function createRig(saved, { startMs, tickMs = STEP_MS, timeZone = 'UTC', expectedPrice }) {
  const settings = applianceSettings.parse(saved);
  let home = createHomeState();
  let outlook;

  function momentAt(nowMs) {
    const fromMs = nowMs - (nowMs % STEP_MS);
    if (outlook?.startMs !== fromMs) {
      const prices: number[][] = [];
      for (let step = 0; step < 144; step++) prices.push([expectedPrice(fromMs + step * STEP_MS, nowMs)]);
      outlook = { startMs: fromMs, slotMs: STEP_MS, bandsKw: [100], prices };
    }
    return { nowMs, tickMs, replyMs: 5000, conditions: { timeZone, isWatchOnly: false, isPaused: false, outlook } };
  }

  const rig = {
    appliance: applianceOf(settings, startMs) as any,
    /** Observes and decides. What is commanded is obeyed at once, and read again. */
    tick(nowMs, read: () => object, obey: (effect: any) => void) {
      const moment = momentAt(nowMs);
      observe(rig.appliance, read(), moment);
      const effects = stepHome(home, [rig.appliance], moment).effects.get(rig.appliance) ?? [];
      for (const effect of effects) obey(effect);
      if (effects.length > 0) observe(rig.appliance, read(), moment);
    },
    problems: (nowMs) => rig.appliance.kind.problems(rig.appliance, momentAt(nowMs)).map(({ key }) => key),
    /** Through its stored form. */
    restart(nowMs) {
      const stored = APPLIANCE_FORMAT.parse(JSON.parse(JSON.stringify(rig.appliance.memory)), APPLIANCE_FORMAT.version);
      rig.appliance = applianceOf(settings, nowMs, stored);
      home = createHomeState();
    },
  };
  return rig;
}
