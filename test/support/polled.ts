// Entities as a polling integration shows them: late, and only now and then. The device itself obeys at once.

/** A control's twin is of another domain, so that its actions can be passed on. */
const TWIN_DOMAINS = { switch: 'light', number: 'input_number' };

/** Adds a polled twin of an entity that exists, and returns its id. */
export function polled(house, entityId: string, { periodMs, lagMs = 0, phaseMs = 0 }): string {
  const { clock } = house;
  const [domain, name] = entityId.split('.');
  const twinId = `${TWIN_DOMAINS[domain] ?? domain}.${name}_polled`;
  const due = new Map<number, any>();
  const show = (state) => state && house.setState(twinId, state.state, state.attributes);
  show(house.state(entityId));
  house.onChange((changedId, state) => {
    if (changedId !== entityId) return;
    const pollMs = (Math.floor((clock.nowMs() + lagMs - phaseMs) / periodMs) + 1) * periodMs + phaseMs;
    if (!due.has(pollMs))
      clock.after(pollMs - clock.nowMs(), () => {
        show(due.get(pollMs));
        due.delete(pollMs);
      });
    due.set(pollMs, state);
  });
  for (const verb of { switch: ['turn_on', 'turn_off'], number: ['set_value'] }[domain] ?? [])
    house.onAction(`${TWIN_DOMAINS[domain]}.${verb}`, ({ entityId: target, data }) =>
      house.runAction({
        action: `${domain}.${verb}`,
        entityId: `${domain}.${target.split('.')[1].replace(/_polled$/, '')}`,
        data,
      }),
    );
  return twinId;
}
