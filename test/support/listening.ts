import { existsSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';

/** In Linux's tables: a TCP socket that listens, and a UDP socket without a peer. */
const OPEN_STATES = { tcp: '0A', tcp6: '0A', udp: '07', udp6: '07' };

function targetOf(link: string) {
  try {
    return readlinkSync(link);
  } catch {
    // It was closed after the folder was listed.
    return '';
  }
}

/** An IPv6 address stays in the kernel's hexadecimal form. */
function addressOf(local: string) {
  const [host, port] = local.split(':');
  return `${host.length === 8 ? Buffer.from(host, 'hex').reverse().join('.') : host}:${Number.parseInt(port, 16)}`;
}

/** Each "address:port" on which a process can be reached, as the kernel sees it. Linux only. */
export function listeningAddresses(pid: number): string[] {
  const sockets = readdirSync(`/proc/${pid}/fd`).map((fd) => targetOf(`/proc/${pid}/fd/${fd}`));
  return Object.entries(OPEN_STATES)
    .filter(([table]) => existsSync(`/proc/${pid}/net/${table}`))
    .flatMap(([table, openState]) =>
      readFileSync(`/proc/${pid}/net/${table}`, 'utf8')
        .split('\n')
        .map((line) => line.trim().split(/\s+/))
        .filter((cells) => cells[3] === openState && sockets.includes(`socket:[${cells[9]}]`))
        .map((cells) => addressOf(cells[1])),
    );
}
