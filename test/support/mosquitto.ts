import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';

export interface MosquittoOptions {
  /** Passwords by user. With these or a `passwordFile`, nobody may connect without a login. */
  users?: Record<string, string>;
  passwordFile?: string;
  aclFile?: string;
  /** Listens with TLS, under a private CA made for the occasion. */
  tls?: boolean;
  port?: number;
  /** More lines for mosquitto.conf. */
  config?: string[];
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as { port: number };
  await new Promise((resolve) => server.close(resolve));
  return port;
}

function makeCertificates(directory: string) {
  const newKey = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2';
  const openssl = (words: string) => execFileSync('openssl', words.split(' '), { cwd: directory, stdio: 'pipe' });
  openssl(`${newKey} -subj /CN=test-ca -keyout ca.key -out ca.crt`);
  openssl(
    `${newKey} -subj /CN=broker -keyout broker.key -out broker.crt -CA ca.crt -CAkey ca.key ` +
      '-addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE',
  );
  return [`certfile ${join(directory, 'broker.crt')}`, `keyfile ${join(directory, 'broker.key')}`];
}

function makePasswordFile(directory: string, users: Record<string, string>) {
  const file = join(directory, 'passwords');
  writeFileSync(file, '', { mode: 0o600 });
  for (const [user, password] of Object.entries(users)) execFileSync('mosquitto_passwd', ['-b', file, user, password]);
  return file;
}

/** A real Mosquitto on loopback. Always `stop()` it. */
export async function startMosquitto(options: MosquittoOptions = {}) {
  const directory = mkdtempSync(join(tmpdir(), 'mosquitto-'));
  const port = options.port ?? (await freePort());
  const passwordFile = options.users ? makePasswordFile(directory, options.users) : options.passwordFile;
  const configFile = join(directory, 'mosquitto.conf');
  const config = [
    // Started as root it would become the user "mosquitto", who cannot read these files.
    `user ${userInfo().username}`,
    'set_tcp_nodelay true',
    `allow_anonymous ${!passwordFile}`,
    ...(passwordFile ? [`password_file ${passwordFile}`] : []),
    ...(options.aclFile ? [`acl_file ${options.aclFile}`] : []),
    `listener ${port} 127.0.0.1`,
    ...(options.tls ? makeCertificates(directory) : []),
    ...(options.config ?? []),
  ];
  writeFileSync(configFile, `${config.join('\n')}\n`);

  let child;
  let log = '';
  const isRunning = () => child?.pid !== undefined && child.exitCode === null && child.signalCode === null;
  const killAtExit = () => child?.kill('SIGKILL');
  process.once('exit', killAtExit);

  const untilLogged = (pattern: RegExp) =>
    new Promise<void>((resolve, reject) => {
      let since = '';
      const look = (chunk) => {
        since += chunk;
        if (!pattern.test(since)) return;
        child.stderr.off('data', look);
        resolve();
      };
      child.stderr.on('data', look);
      child.once('error', reject).once('close', () => reject(new Error(`Mosquitto ended:\n${log}`)));
    });

  async function start() {
    const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };
    child = spawn('mosquitto', ['-c', configFile], { env, stdio: ['ignore', 'ignore', 'pipe'] });
    child.stderr.on('data', (chunk) => {
      log = (log + chunk).slice(-100_000);
    });
    await untilLogged(/mosquitto version \S+ running/);
  }

  async function kill() {
    if (!isRunning()) return;
    child.kill('SIGKILL');
    await once(child, 'exit');
  }

  await start();
  return {
    port,
    url: `${options.tls ? 'mqtts' : 'mqtt'}://127.0.0.1:${port}`,
    caFile: options.tls ? join(directory, 'ca.crt') : undefined,
    log: () => log,
    /** kill -9. */
    kill,
    /** On the same port, after a kill -9 if it still runs. */
    async restart() {
      await kill();
      await start();
    },
    /** Makes it read the password file and the ACL again. */
    async reload() {
      const reloaded = untilLogged(/Reloading config/);
      child.kill('SIGHUP');
      await reloaded;
    },
    async stop() {
      await kill();
      process.off('exit', killAtExit);
      rmSync(directory, { recursive: true, force: true });
    },
  };
}
