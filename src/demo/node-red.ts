import { type ChildProcess, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { type Credentials, type Flow, PACKAGE_DIRECTORY } from './flow';
import type { HeldClock } from './held-clock';
import { LOOPBACK } from './loopback';

const START_LIMIT_MS = 120_000;
/** Node-RED gives its nodes 15 seconds to close. */
const STOP_LIMIT_MS = 20_000;
const LINES_KEPT_FOR_ERRORS = 20;

const SETTINGS_MODULE = join(PACKAGE_DIRECTORY, 'dist/src/demo/node-red-settings.js');

export interface LaunchOptions {
  userDirectory: string;
  port: number;
  /** Added to Node-RED's settings. Plain data only. */
  settings?: Record<string, unknown>;
  /** Our nodes keep this time instead of the system's. */
  clock?: HeldClock;
  /** Another Node.js binary, and another Node-RED's red.js. */
  nodePath?: string;
  redPath?: string;
  environment?: Record<string, string>;
  onLogLine(line: string): void;
}

export interface NodeRedProcess {
  child: ChildProcess;
  /** Resolves when it listens and its flows have started. Rejects with the end of its log. */
  started: Promise<void>;
  exited: Promise<void>;
  stop(): Promise<void>;
}

export function writeFlow(userDirectory: string, flow: Flow, credentials: Credentials): void {
  writeFileSync(join(userDirectory, 'flows.json'), JSON.stringify(flow));
  writeFileSync(join(userDirectory, 'flows_cred.json'), JSON.stringify(credentials), { mode: 0o600 });
}

/** Puts the built package where the palette would install it. */
export function linkPackage(userDirectory: string): void {
  const link = join(userDirectory, 'node_modules', '@battery-commons', 'node-red');
  mkdirSync(dirname(link), { recursive: true });
  symlinkSync(PACKAGE_DIRECTORY, link, 'junction');
}

const credentialSecret = randomUUID();

function writeSettings({ userDirectory, port, settings, clock }: LaunchOptions): void {
  const complete = {
    uiHost: LOOPBACK,
    uiPort: port,
    flowFile: 'flows.json',
    credentialSecret,
    telemetry: { enabled: false, updateNotification: false },
    // Without a catalogue the editor asks nothing of the internet.
    editorTheme: { tours: false, palette: { catalogues: [] } },
    externalModules: { autoInstall: false, palette: { allowInstall: false } },
    ...settings,
  };
  const values = JSON.stringify([complete, clock && { startMs: clock.nowMs(), speed: clock.speed }]);
  const script = `module.exports = require(${JSON.stringify(SETTINGS_MODULE)}).settingsFrom(...${values});`;
  writeFileSync(join(userDirectory, 'settings.js'), script);
}

function leadClock(clock: HeldClock, child: ChildProcess): void {
  let onMoved = (): void => {};
  const stopLeading = clock.lead(
    (moveToMs) =>
      new Promise((resolve) => {
        onMoved = resolve;
        child.send({ moveToMs }, () => {});
      }),
  );
  child.on('message', (message) => message === 'moved' && onMoved());
  child.once('close', () => {
    stopLeading();
    onMoved();
  });
}

function followLog(child: ChildProcess, exited: Promise<void>, onLogLine: (line: string) => void): Promise<void> {
  return new Promise((resolve, reject) => {
    const awaited = new Set(['Server now running', 'Started flows']);
    const latest: string[] = [];
    const fail = (what: string): void => reject(new Error(`Node-RED ${what}:\n${latest.join('\n')}`));
    const deadline = setTimeout(fail, START_LIMIT_MS, 'did not start in time').unref();
    const read = (line: string): void => {
      onLogLine(line);
      if (latest.push(line) > LINES_KEPT_FOR_ERRORS) latest.shift();
      if (line.includes('Waiting for missing types')) setTimeout(fail, 200, 'lacks node types');
      for (const text of awaited) if (line.includes(text)) awaited.delete(text);
      if (awaited.size > 0) return;
      clearTimeout(deadline);
      resolve();
    };
    for (const input of [child.stdout, child.stderr]) createInterface(input as Readable).on('line', read);
    child.on('error', (error) => read(error.message));
    void exited.then(() => fail('ended while starting'));
  });
}

/** Real Node-RED as a child process, on loopback. */
export function launchNodeRed(options: LaunchOptions): NodeRedProcess {
  const { userDirectory, nodePath = process.execPath, redPath = require.resolve('node-red/red.js') } = options;
  writeSettings(options);
  const child = spawn(
    nodePath,
    [redPath, '--userDir', userDirectory, '--settings', join(userDirectory, 'settings.js')],
    {
      cwd: userDirectory,
      // Its log is read here, so it must be in English.
      env: { ...process.env, LANG: 'en_US.UTF-8', LC_ALL: 'en_US.UTF-8', ...options.environment },
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    },
  );
  const exited = new Promise<void>((resolve) => child.once('close', () => resolve()));
  if (options.clock) leadClock(options.clock, child);
  return {
    child,
    started: followLog(child, exited, options.onLogLine),
    exited,
    async stop() {
      const deadline = setTimeout(() => child.kill('SIGKILL'), STOP_LIMIT_MS);
      // A signal would end it at once on Windows, without closing its nodes.
      child.send('shutdown', (error) => error && child.kill('SIGTERM'));
      await exited;
      clearTimeout(deadline);
    },
  };
}
