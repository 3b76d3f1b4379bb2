import { createConnection, createLongLivedTokenAuth } from 'home-assistant-js-websocket';
import { WebSocket } from 'ws';

/** Reads Home Assistant and acts as a person would, sharing no code with the adapter under test. */
export function homeAssistantClient(url: string, token: string) {
  async function rest(path: string, body?: unknown, method = body === undefined ? 'GET' : 'POST') {
    const response = await fetch(`${url}/api/${path}`, {
      method,
      headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
    if (response.status === 404 && method === 'GET') return undefined;
    if (!response.ok) throw new Error(`${method} ${path}: ${response.status} ${await response.text()}`);
    return response.json();
  }

  function connect() {
    globalThis.WebSocket ??= WebSocket;
    return createConnection({ auth: createLongLivedTokenAuth(url, token) });
  }

  return {
    rest,
    entity: (entityId: string) => rest(`states/${entityId}`),
    state: async (entityId: string): Promise<string | undefined> => (await rest(`states/${entityId}`))?.state,
    /** Plays a sensor. Unlike a helper, it is gone after a restart. */
    setState: (entityId: string, state: string | number, attributes = {}) =>
      rest(`states/${entityId}`, { state: String(state), attributes }),
    removeEntity: (entityId: string) => rest(`states/${entityId}`, undefined, 'DELETE'),
    act: (action: string, entityId?: string, data = {}) =>
      rest(`services/${action.replace('.', '/')}`, { entity_id: entityId, ...data }),
    async command(message: { type: string } & Record<string, unknown>) {
      const connection = await connect();
      return connection.sendMessagePromise(message).finally(() => connection.close());
    },
    /** From the recorder, in real time, oldest first. Needs `recorder: true`. */
    async history(entityId: string, sinceMs: number): Promise<{ state: string; timeMs: number }[]> {
      const query = `filter_entity_id=${entityId}&minimal_response&no_attributes`;
      const [rows = []] = await rest(`history/period/${new Date(sinceMs).toISOString()}?${query}`);
      return rows.map((row) => ({ state: row.state, timeMs: Date.parse(row.last_changed) }));
    },
    /** Collects events, such as "state_changed", as they come. Always `stop()` it. */
    async listen(eventType: string) {
      const connection = await connect();
      const events = [];
      await connection.subscribeEvents((event) => events.push(event), eventType);
      return { events, stop: () => connection.close() };
    },
  };
}
