import { DateTime } from 'luxon';
import { roundTo } from '../../common/numbers';
import { between, seededRandom, seedOf } from '../../common/random';
import { DAY_MS, HOUR_MS, MINUTE_MS, type Slot } from '../../common/time';
import type { House } from '../stand-in/types';

/** A simulated appliance. Its power is constant from one step to the next. */
export interface Device {
  /** The entities that command it. A change in one calls for a step. */
  controls: string[];
  /** Books the span at the power it had, then reads its controls, shows its sensors and returns its new power. */
  step(span: Slot): number;
}

export interface DevicePlace {
  house: House;
  /** Its entity ids start with this, after the domain. */
  name: string;
  /** Makes its residents' habits their own. */
  seed: string;
}

export function showPower(house: House, entityId: string, powerKw: number): void {
  const attributes = { unit_of_measurement: 'W', device_class: 'power', state_class: 'measurement' };
  house.setState(entityId, roundTo(powerKw * 1000, 0), attributes);
}

export interface Plug {
  entityId: string;
  isOn(): boolean;
  /** Shows the power, and returns it. */
  draw(powerKw: number): number;
}

export function addPlug({ house, name }: DevicePlace): Plug {
  const entityId = `switch.${name}`;
  house.addSwitch(entityId, { isOn: true });
  return {
    entityId,
    isOn: () => house.state(entityId)?.state === 'on',
    draw(powerKw) {
      showPower(house, `sensor.${name}_power`, powerKw);
      return powerKw;
    },
  };
}

/** Something that residents do once a day, between two local hours. The result tells whether a span holds it. */
export function dailyHabit({ house, seed }: DevicePlace, fromHour: number, toHour: number): (span: Slot) => boolean {
  let nextMs: number | undefined;
  function firstFrom(timeMs: number): number {
    const offsetMs = DateTime.fromMillis(timeMs, { zone: house.locale.timeZone }).offset * MINUTE_MS;
    const today = Math.floor((timeMs + offsetMs) / DAY_MS);
    const timeOn = (day: number): number =>
      day * DAY_MS - offsetMs + between(seededRandom(seedOf(`${seed} ${fromHour} ${day}`)), fromHour, toHour) * HOUR_MS;
    return timeOn(today) >= timeMs ? timeOn(today) : timeOn(today + 1);
  }
  return ({ startMs, endMs }) => {
    nextMs ??= firstFrom(startMs);
    if (nextMs >= endMs) return false;
    nextMs = firstFrom(Math.max(endMs, nextMs + DAY_MS / 2));
    return true;
  };
}
