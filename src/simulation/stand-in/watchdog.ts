import type { Undo } from '../../platform/clock/clock';
import { MARKS_VARIABLE } from '../../platform/home-assistant/entity-ids';
import { WAYS_BACK_VARIABLE } from '../../platform/home-assistant/way-back';
import type { House } from './types';

/** The helpers that the adapter creates, and an automation like the blueprint's. The timer runs in real time. */
export function addWatchdog(house: House, heartbeatEntity: string, onRunOut?: () => void): Undo {
  let timer: NodeJS.Timeout | undefined;

  for (const [domain, firstState] of Object.entries({ timer: 'idle', input_boolean: 'off', input_text: 'unknown' })) {
    const created: { id: string; name: unknown }[] = [];
    house.onCommand(`${domain}/list`, () => created);
    house.onCommand(`${domain}/create`, ({ name }) => {
      const id = String(name)
        .toLowerCase()
        .replace(/[^a-z0-9]+/g, '_');
      created.push({ id, name });
      house.setState(`${domain}.${id}`, firstState, { friendly_name: name });
      return created.at(-1);
    });
  }

  house.onAction('input_text.set_value', ({ entityId = '', data }) => {
    if (house.state(entityId)) house.setState(entityId, String(data?.value));
  });

  function runOut(): void {
    house.setState(heartbeatEntity, 'idle');
    if (!house.hasWatchdog) return;
    onRunOut?.();
    void house.runWatchdog(heartbeatEntity);
  }

  house.onAction('timer.start', ({ entityId = '', data }, context) => {
    if (!house.state(entityId)) return;
    const durationMs = Number(data?.duration) * 1000;
    house.setState(entityId, 'active', { finishes_at: new Date(Date.now() + durationMs).toISOString() }, context);
    if (entityId !== heartbeatEntity) return;
    clearTimeout(timer);
    timer = setTimeout(runOut, durationMs);
  });

  house.onCommand('automation/config', () => ({
    config: {
      triggers: [{ trigger: 'state', entity_id: heartbeatEntity, from: 'active', to: 'idle' }],
      variables: {
        [MARKS_VARIABLE]: '',
        [WAYS_BACK_VARIABLE]: '',
        everything: house.allStates().map((state) => state.entity_id),
      },
    },
  }));

  return () => clearTimeout(timer);
}
