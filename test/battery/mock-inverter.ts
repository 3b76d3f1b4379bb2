// Puts one of the mocks in `inverters/` into a stand-in house. The device has its own state, which the entities show late.
import { HomeAssistantError } from '../../src/platform/home-assistant/home-assistant';

export const RATED_KW = 5;

export interface MockEntity {
  domain: 'select' | 'input_select' | 'number' | 'switch' | 'button' | 'sensor';
  attributes?: object;
  /** What a poll reads, if that is not the device's value of the same name. */
  read?(device, nowMs: number): unknown;
  /** What a write does, if that is not to set it. It may throw, as the integration would. */
  write?(device, value, nowMs: number): void;
  /** The integration shows what it wrote without waiting for a poll. */
  isOptimistic?: boolean;
}

export interface InverterMock {
  /** The device's state as its owner has it. It must be the same in the end. */
  settings: Record<string, unknown>;
  /** State that is nobody's setting. */
  scratch?: Record<string, unknown>;
  /** By the preset's roles. */
  entities: Record<string, MockEntity>;
  /** The roles that are no entities. */
  roles?: Record<string, string>;
  actions?: Record<string, (device, data, nowMs: number) => void>;
  pollSeconds: number;
  /** How soon after a write the integration polls out of turn, if it does. */
  refreshSeconds?: number;
  /** What the device does by itself as time passes. */
  tick?(device, nowMs: number): void;
  /** Charging is positive. `netKw` is the site's load less its solar, and `level` is in %. */
  powerKw(device, site: { netKw: number; level: number; nowMs: number }): number;
}

export const select = (options: string[], more = {}): MockEntity => ({
  domain: 'select',
  attributes: { options },
  ...more,
});
export const toggle = (more = {}): MockEntity => ({ domain: 'switch', ...more });
export const sensor = (unit: string): MockEntity => ({ domain: 'sensor', attributes: { unit_of_measurement: unit } });
export const number = (unit: string, [min, max, step = 1]: number[], more = {}): MockEntity => ({
  domain: 'number',
  attributes: { unit_of_measurement: unit, min, max, step },
  ...more,
});
/** Self-consumption, within a limit for each direction. */
export const follow = (netKw: number, dischargeKw = RATED_KW, chargeKw = RATED_KW): number =>
  Math.max(-dischargeKw, Math.min(chargeKw, -netKw));

/** With `lag`, everything is shown only by a poll of that period, whose data is that old. */
export function addMockInverter(house, mock: InverterMock, lag?: { periodMs: number; ageMs: number }, level = 60) {
  const { clock } = house;
  const device: any = structuredClone({ ...mock.settings, ...mock.scratch });
  const entries = Object.entries(mock.entities).map(([role, entity]) => ({
    role,
    id: `${entity.domain}.${role.toLowerCase()}`,
    ...entity,
  }));
  const inverter = {
    device,
    roles: { ...mock.roles, ...Object.fromEntries(entries.map(({ role, id }) => [role, id])) },
    netKw: 1,
    level,
    /** What Home Assistant or the integration refused. */
    refusals: [] as string[],
    onCall: () => {},
    powerKw(): number {
      mock.tick?.(device, clock.nowMs());
      const kw = mock.powerKw(device, { netKw: inverter.netKw, level: inverter.level, nowMs: clock.nowMs() });
      return Math.max(inverter.level > 0 ? -RATED_KW : 0, Math.min(inverter.level < 100 ? RATED_KW : 0, kw));
    },
    settings() {
      mock.tick?.(device, clock.nowMs());
      return Object.fromEntries(Object.keys(mock.settings).map((key) => [key, device[key]]));
    },
  };

  function poll(ageMs = 0): void {
    const watts = Math.round(1000 * inverter.powerKw());
    const level = Math.round(inverter.level);
    const states = entries.map(({ role, read }) => (read ? read(device, clock.nowMs()) : (device[role] ?? 'unknown')));
    const show = () => {
      for (const [index, { id, attributes }] of entries.entries()) house.setState(id, states[index], attributes);
      house.setState('sensor.battery_power', watts, { unit_of_measurement: 'W' });
      house.setState('sensor.battery_level', level, { unit_of_measurement: '%' });
    };
    if (ageMs > 0) clock.after(ageMs, show);
    else show();
  }

  function handle(action: string, run: (call) => void): void {
    house.onAction(action, (call) => {
      try {
        mock.tick?.(device, clock.nowMs());
        run(call);
        if (!lag && mock.refreshSeconds) clock.after(1000 * mock.refreshSeconds, poll);
      } catch (error) {
        inverter.refusals.push(error.message);
        throw new HomeAssistantError('service_validation_error', error.message);
      } finally {
        inverter.onCall();
      }
    });
  }

  function write(entityId: string, value): void {
    const entity = entries.find(({ id }) => id === entityId)!;
    const { min, max, options } = (entity.attributes ?? {}) as any;
    if (house.state(entityId).state === 'unavailable') return;
    if (value < min || value > max || options?.includes(value) === false)
      throw new Error(`${entityId} cannot take ${value}.`);
    if (entity.write) entity.write(device, value, clock.nowMs());
    else device[entity.role] = value;
    if (entity.isOptimistic && !lag) house.setState(entityId, value);
  }

  // An action ignores an entity of another domain.
  for (const domain of ['select', 'input_select'])
    handle(`${domain}.select_option`, ({ entityId, data }) => {
      if (entityId.startsWith(`${domain}.`)) write(entityId, data.option);
    });
  handle('number.set_value', ({ entityId, data }) => write(entityId, data.value));
  handle('button.press', ({ entityId }) => write(entityId, 'pressed'));
  for (const state of ['on', 'off']) handle(`switch.turn_${state}`, ({ entityId }) => write(entityId, state));
  for (const [action, run] of Object.entries(mock.actions ?? {}))
    handle(action, ({ data }) => run(device, data, clock.nowMs()));

  // Quicker polls than the services' tick would show them nothing more.
  const periodMs = lag?.periodMs ?? Math.max(60_000, 1000 * mock.pollSeconds);
  function again(): void {
    clock.after(periodMs, again);
    // A tenth of a kWh is a percent.
    inverter.level = Math.max(0, Math.min(100, inverter.level + (inverter.powerKw() * periodMs) / 360_000));
    poll(lag?.ageMs);
  }
  poll();
  clock.after(periodMs - 7000, again);
  return inverter;
}
