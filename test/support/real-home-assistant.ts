import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { listeningAddresses } from './listening';
import { freePort } from './mosquitto';
import { homeAssistantClient } from './real-home-assistant-client';
import { homeAssistantPython, homeAssistantRelease, isOldHomeAssistant } from './real-parts';

export interface RealHomeAssistantOptions {
  /** configuration.yaml as data: helpers, `template`, `script`, `automation` and so on. */
  config?: Record<string, unknown>;
  /** The blueprint's inputs. With these the blueprint is installed, and `automation.watchdog` made from it. */
  watchdog?: Record<string, unknown>;
  /** The blueprint's file, if not this release's. */
  blueprint?: string;
  /** Of a broker on loopback, for the MQTT integration. */
  mqttPort?: number;
  /** Adds the recorder, history and Energy settings, which take a few seconds more. */
  recorder?: boolean;
  timeZone?: string;
  currency?: string;
}

const START_DEADLINE_MS = 240_000;
const INTEGRATIONS = ['api', 'config', 'onboarding', 'websocket_api', 'timer', 'input_boolean', 'input_text'];

/** Today's release takes `http:` in YAML as a trial, and after five minutes restarts on every address. This it keeps. */
function storeAddress(directory: string, http: object) {
  mkdirSync(join(directory, '.storage'));
  writeFileSync(join(directory, '.storage/http'), JSON.stringify({ version: 1, key: 'http', data: http }));
}

function writeConfiguration(directory: string, port: number, options: RealHomeAssistantOptions) {
  const { config = {}, watchdog, recorder, timeZone = 'UTC', currency = 'EUR' } = options;
  const automation = [...((config.automation as unknown[]) ?? [])];
  if (watchdog) {
    const folder = join(directory, 'blueprints/automation/battery_commons');
    mkdirSync(folder, { recursive: true });
    copyFileSync(options.blueprint ?? join(__dirname, '../../blueprints/watchdog.yaml'), join(folder, 'watchdog.yaml'));
    const blueprint = { path: 'battery_commons/watchdog.yaml', input: watchdog };
    automation.push({ id: 'watchdog', alias: 'Watchdog', use_blueprint: blueprint });
  }
  const http = { server_host: ['127.0.0.1'], server_port: port };
  if (!isOldHomeAssistant) storeAddress(directory, http);
  const configuration = {
    homeassistant: { time_zone: timeZone, currency, country: 'DE', unit_system: 'metric' },
    ...(isOldHomeAssistant && { http }),
    ...Object.fromEntries(INTEGRATIONS.map((name) => [name, {}])),
    ...(recorder && { recorder: { commit_interval: 0 }, history: {}, energy: {} }),
    ...config,
    automation,
  };
  const lines = Object.entries(configuration).map(([key, value]) => `${key}: ${JSON.stringify(value)}`);
  // The automation editor saves into this file.
  writeFileSync(join(directory, 'automations.yaml'), '[]');
  lines.push('automation editor: !include automations.yaml');
  writeFileSync(join(directory, 'configuration.yaml'), lines.join('\n'));
}

async function post(url: string, body: object) {
  const response = await fetch(url, {
    method: 'POST',
    body: body instanceof URLSearchParams ? body : JSON.stringify(body),
  });
  if (!response.ok) throw new Error(`${url}: ${response.status} ${await response.text()}`);
  return response.json();
}

async function tokenFor(url: string, code: string): Promise<string> {
  const form = new URLSearchParams({ grant_type: 'authorization_code', code, client_id: `${url}/` });
  const { access_token } = await post(`${url}/auth/token`, form);
  const request = { type: 'auth/long_lived_access_token', client_name: 'Tests', lifespan: 1 };
  return homeAssistantClient(url, access_token).command(request);
}

/** Only the first step: the later ones call outside services. */
async function onboard(url: string) {
  const owner = { client_id: `${url}/`, name: 'Owner', username: 'owner', password: 'owner', language: 'en' };
  return tokenFor(url, (await post(`${url}/api/onboarding/users`, owner)).auth_code);
}

async function addMqtt({ rest }, port: number) {
  let step = await rest('config/config_entries/flow', { handler: 'mqtt' });
  const path = `config/config_entries/flow/${step.flow_id}`;
  if (step.type === 'menu') step = await rest(path, { next_step_id: 'broker' });
  const hasOtherSettings = step.data_schema.some(({ name }) => name === 'other_settings');
  const otherSettings = hasOtherSettings && { other_settings: { set_client_cert: false, set_ca_cert: 'off' } };
  step = await rest(path, { broker: '127.0.0.1', port, ...otherSettings });
  if (step.type !== 'create_entry') throw new Error(`MQTT was not set up: ${JSON.stringify(step)}`);
}

/** The real Home Assistant on loopback, onboarded and running. Always `stop()` it. */
export async function startRealHomeAssistant(options: RealHomeAssistantOptions = {}) {
  const python = homeAssistantPython();
  const directory = mkdtempSync(join(tmpdir(), 'home-assistant-'));
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  writeConfiguration(directory, port, options);

  let child;
  let log = '';
  const isRunning = () => child?.exitCode === null && child.signalCode === null;
  const killAtExit = () => child?.kill('SIGKILL');
  process.once('exit', killAtExit);

  function launch() {
    const words = [join(__dirname, 'real-home-assistant.py'), '--config', directory, '--skip-pip'];
    child = spawn(python, words, { stdio: ['ignore', 'ignore', 'pipe'] });
    child.stderr.on('data', (chunk) => {
      log = (log + chunk).slice(-100_000);
    });
  }

  async function until(isDone: () => Promise<unknown>) {
    for (const endMs = Date.now() + START_DEADLINE_MS; isRunning() && Date.now() < endMs; await sleep(200)) {
      if (await isDone().catch(() => false)) return;
    }
    throw new Error(`Home Assistant did not start:\n${log}`);
  }

  /** SIGTERM lets it save its helpers and states. SIGKILL is a power cut. */
  async function halt(signal: 'SIGTERM' | 'SIGKILL' = 'SIGTERM') {
    if (!isRunning()) return;
    child.kill(signal);
    await once(child, 'exit');
  }

  async function stop() {
    await halt('SIGKILL');
    process.off('exit', killAtExit);
    rmSync(directory, { recursive: true, force: true });
  }

  async function untilRunning(client) {
    await until(async () => (await client.rest('config')).state === 'RUNNING');
    const addresses = process.platform === 'linux' ? listeningAddresses(child.pid).join(', ') : `127.0.0.1:${port}`;
    if (addresses === `127.0.0.1:${port}`) return;
    await halt('SIGKILL');
    throw new Error(`Home Assistant must listen on 127.0.0.1:${port} alone, but listens on ${addresses}.`);
  }

  async function setUp() {
    launch();
    await until(async () => (await fetch(`${url}/api/onboarding`)).ok);
    const token = await onboard(url);
    const client = homeAssistantClient(url, token);
    await untilRunning(client);
    if (options.mqttPort) await addMqtt(client, options.mqttPort);
    return { token, client };
  }

  const { token, client } = await setUp().catch(async (error) => {
    await stop();
    throw new Error(`${error.message ?? JSON.stringify(error)}\n${log}`);
  });

  return {
    ...client,
    url,
    port,
    token,
    directory,
    release: homeAssistantRelease,
    log: () => log,
    halt,
    /** On the same port, after a clean stop if it still runs. */
    async restart() {
      await halt();
      launch();
      await untilRunning(client);
    },
    /** Hourly rows for a meter from outside, whose id starts with "test:". The recorder writes them in the background. */
    importStatistics(statistic_id: string, unit_of_measurement: string, stats: { start: string; sum: number }[]) {
      const kind = isOldHomeAssistant ? { has_mean: false } : { mean_type: 0, unit_class: 'energy' };
      const metadata = { statistic_id, unit_of_measurement, source: 'test', name: null, has_sum: true, ...kind };
      return client.command({ type: 'recorder/import_statistics', metadata, stats });
    },
    /** The token of a new user who is no administrator. */
    async addOrdinaryUser() {
      const login = { username: 'lodger', password: 'lodger' };
      const { user } = await client.command({
        type: 'config/auth/create',
        name: 'Lodger',
        group_ids: ['system-users'],
      });
      await client.command({ type: 'config/auth_provider/homeassistant/create', user_id: user.id, ...login });
      const flow = { client_id: `${url}/`, handler: ['homeassistant', null], redirect_uri: `${url}/` };
      const { flow_id } = await post(`${url}/auth/login_flow`, flow);
      return tokenFor(
        url,
        (await post(`${url}/auth/login_flow/${flow_id}`, { client_id: `${url}/`, ...login })).result,
      );
    },
    stop,
  };
}
