import { onTestFinished } from 'vitest';
import { systemClock } from '../../../src/platform/clock/system-clock';
import { connectHomeAssistant } from '../../../src/platform/home-assistant/connect';
import { createHouse } from '../../../src/simulation/stand-in/house';
import { serveHouse } from '../../../src/simulation/stand-in/server';

export const TOKEN = 'very-secret-token';

/** Retries quickly, and is closed when the test ends. */
export function connect(options) {
  const timing = { firstRetryMs: 5, longestRetryMs: 20, ...options.timing };
  const port = connectHomeAssistant({ token: TOKEN, ...options, timing });
  onTestFinished(port.close);
  return port;
}

export async function servedHouse() {
  const house = createHouse({ clock: systemClock });
  house.addSwitch('switch.heater', { isOn: false });
  const server = await serveHouse(house, { token: TOKEN });
  onTestFinished(server.close);
  return { house, server, url: server.url };
}
