// Several batteries behind one handle. Meters count all of them, and the plan only those that can be steered.
import { chargingShares, type PoolMember, pooledSpec } from '../../battery/logic/pool';
import { sum } from '../../common/numbers';
import type { BatteryHandle } from './battery-handle';
import type { BatteryView } from './views';

export interface SteeredBattery extends PoolMember {
  handle: BatteryHandle;
}

/** Those that are only watched count where all are, so that their advice can be read. */
export function steeredOf(batteries: readonly BatteryHandle[]): SteeredBattery[] {
  const commanded = batteries.filter(({ isWatchOnly }) => !isWatchOnly);
  return (commanded.length > 0 ? commanded : batteries).flatMap((handle) => {
    const storedKwh = handle.storedKwh();
    return storedKwh === undefined || handle.powerKw() === undefined ? [] : { handle, storedKwh, spec: handle.spec() };
  });
}

/** One battery's part of the room that a limit leaves for charging them all. */
export function chargingShareOf(battery: BatteryHandle | undefined, pool: BatteryHandle | undefined): number {
  if (!pool?.parts || battery === pool) return 1;
  const steered = steeredOf(pool.parts);
  return chargingShares(steered)[steered.findIndex(({ handle }) => handle === battery)] ?? 1 / pool.parts.length;
}

function sumOfKnown(values: (number | undefined)[]): number | undefined {
  const known = values.filter((value) => value !== undefined);
  return known.length > 0 ? sum(known) : undefined;
}

function pooledView(views: BatteryView[]): BatteryView {
  const commanded = views.filter(({ isWatchOnly }) => !isWatchOnly);
  const ranked = [...commanded.filter(({ powerKw }) => powerKw !== undefined), ...views];
  const { mode, reason } = (ranked.find((view) => view.mode === 'charge' || view.mode === 'discharge') ??
    ranked[0]) as BatteryView;
  return {
    nodeId: '',
    name: views.map(({ name }) => name).join(' + '),
    capacityKwh: sum(views.map((view) => view.capacityKwh)),
    reserveKwh: sum(views.map((view) => view.reserveKwh)),
    storedKwh: sumOfKnown(views.map((view) => view.storedKwh)),
    powerKw: sumOfKnown(views.map((view) => view.powerKw)),
    mode,
    reason,
    isWatchOnly: commanded.length === 0,
    writesToday: sum(views.map((view) => view.writesToday)),
    problems: views.flatMap((view) => view.problems),
  };
}

export function poolBatteries(parts: BatteryHandle[]): BatteryHandle {
  function planned(): BatteryHandle[] {
    const steered = steeredOf(parts);
    return steered.length > 0 ? steered.map(({ handle }) => handle) : parts;
  }
  const { homeAssistant } = parts[0] as BatteryHandle;
  return {
    parts,
    homeAssistant,
    spec: () => pooledSpec(planned().map((part) => part.spec())),
    storedKwh: () => sumOfKnown(steeredOf(parts).map(({ storedKwh }) => storedKwh)),
    // The flow of one that is not heard passes for the homes' load, so that the others can carry on.
    powerKw: () => sumOfKnown(parts.map((part) => part.powerKw())),
    writeScarcity: () => Math.max(...planned().map((part) => part.writeScarcity?.() ?? 1)),
    totals: () => ({
      chargedKwh: sum(parts.map((part) => part.totals().chargedKwh)),
      dischargedKwh: sum(parts.map((part) => part.totals().dischargedKwh)),
    }),
    seesWholeSite: () => planned().every((part) => part.seesWholeSite()),
    statistics() {
      const sources = parts.map((part) => part.statistics());
      return sources.every((own) => own.length > 0) ? sources.flat() : [];
    },
    command(intent) {
      for (const part of parts) part.command(intent);
    },
    view: () => pooledView(parts.map((part) => part.view())),
  };
}
