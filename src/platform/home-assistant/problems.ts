import type { Problem } from '../../common/explanation';
import { wordProblem } from '../../common/explanation';

const NEW_TOKEN =
  'In Home Assistant open your profile, then Security, and create a long-lived access token. ' +
  'Paste it into the Home Assistant connection and deploy.';
const ADD_WATCHDOG =
  'In Home Assistant open Settings, Automations & scenes, Blueprints, choose "Battery Commons watchdog" and save it.';

function error(code: string, status: string, cause: string, cure: string): Problem {
  return { code, severity: 'error', status, cause, cure };
}

function warning(code: string, status: string, cause: string, cure: string): Problem {
  return { code, severity: 'warning', status, cause, cure };
}

export function badSettings(cause: string): Problem {
  const cure = 'Correct it in the Home Assistant connection and deploy.';
  return error('home-assistant-settings', 'check HA settings', cause, cure);
}

export function noToken(): Problem {
  return error(
    'home-assistant-token',
    'no HA token',
    'The Home Assistant connection has no usable access token.',
    NEW_TOKEN,
  );
}

export function tokenRefused(address: string): Problem {
  return error(
    'home-assistant-token',
    'HA token refused',
    `Home Assistant at ${address} refused the access token.`,
    NEW_TOKEN,
  );
}

export function connectionLost(address: string): Problem {
  return error(
    'home-assistant-unreachable',
    'HA disconnected',
    `The connection to Home Assistant at ${address} was lost.`,
    'Check that it is running. We reconnect by ourselves.',
  );
}

export function notRunning(address: string): Problem {
  return warning(
    'home-assistant-starting',
    'HA is starting',
    `Home Assistant at ${address} is starting or stopping.`,
    'We carry on by ourselves once it runs.',
  );
}

/** `code` is Node's, or "HTTP_" with the status that came instead of a WebSocket. */
export function cannotConnect(address: string, code: string): Problem {
  const unreachable = (cause: string, cure: string, status = 'HA unreachable'): Problem =>
    error('home-assistant-unreachable', status, `Home Assistant at ${address} cannot be reached: ${cause}.`, cure);
  if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code)) {
    return error(
      'home-assistant-certificate',
      'HA certificate',
      `The TLS certificate of Home Assistant at ${address} is not trusted (${code}).`,
      'Use the name that the certificate was made for, renew it, or name your own CA file in NODE_EXTRA_CA_CERTS.',
    );
  }
  if (/EPROTO|ERR_SSL/.test(code)) return unreachable('it does not speak TLS', 'Begin the URL with http://.');
  if (/ENOTFOUND|EAI_/.test(code)) {
    return unreachable('its name is not known', 'Check the spelling of the URL, or use the IP address.');
  }
  if (code === 'HTTP_403') {
    const cure = 'Remove this machine from ip_bans.yaml and restart Home Assistant, or check the proxy before it.';
    return unreachable('it forbids this machine (HTTP 403)', cure, 'HA forbids us');
  }
  if (/^HTTP_[234]|^NOT_HOME_ASSISTANT/.test(code)) {
    return unreachable(
      `what answers there is not its WebSocket API (${code.replaceAll('_', ' ')})`,
      'Use the address that opens Home Assistant in a browser. A proxy before it must pass WebSockets on.',
    );
  }
  const causes: Record<string, string> = {
    ECONNREFUSED: 'the connection was refused',
    ETIMEDOUT: 'it does not answer',
  };
  return unreachable(
    causes[code] ?? `the connection failed (${code.replaceAll('_', ' ')})`,
    'Check that it is running, and the URL with its port and its http or https. We keep trying.',
  );
}

export function noHeartbeat(heartbeatEntity: string, why: string): Problem {
  return warning(
    'no-heartbeat',
    'no heartbeat',
    `The heartbeat ${heartbeatEntity} does not run (${why}), so nothing would be released if Node-RED stopped.`,
    "Use an administrator's token, or create a Timer helper with that entity id in Home Assistant.",
  );
}

export function sharedHeartbeat(heartbeatEntity: string): Problem {
  return warning(
    'shared-heartbeat',
    'heartbeat shared',
    `Something else also renews ${heartbeatEntity}, so the watchdog would not notice this Node-RED stopping.`,
    'Give each Home Assistant connection its own heartbeat timer and watchdog automation.',
  );
}

export function noWatchdog(heartbeatEntity: string): Problem {
  const cause = `No enabled automation watches ${heartbeatEntity}, so nothing would be released if Node-RED stopped.`;
  return warning('no-watchdog', 'no watchdog', cause, ADD_WATCHDOG);
}

export function notCovered(entityIds: string[]): Problem {
  return warning(
    'no-watchdog',
    'watchdog has a gap',
    `The watchdog automation does not cover ${entityIds.join(', ')}.`,
    'Open the automation in Home Assistant and add what is missing.',
  );
}

export function watchdogUnseen(why: string): Problem {
  return warning(
    'watchdog-unseen',
    'watchdog not seen',
    `Home Assistant did not show its automations (${why}), so the watchdog could not be checked.`,
    "Use an administrator's token.",
  );
}

export function holdUnmarked(entityId: string, mark: string): Problem {
  return warning(
    'hold-unmarked',
    'hold not marked',
    `The helper ${mark} could not be set, so the watchdog does not know that ${entityId} is held.`,
    "Enable that helper in Home Assistant, or use an administrator's token.",
  );
}

/** Told apart from the neighbourhood's broker, which has other settings and another cure. */
export function homeBrokerProblem(problem: Problem | undefined): Problem | undefined {
  if (!problem) return undefined;
  const isLogin = problem.code === 'broker-login';
  return {
    ...problem,
    code: `home-${problem.code}`,
    cause: `Our entities do not reach Home Assistant. ${wordProblem(problem).cause}`,
    cure: isLogin
      ? "Check the broker's user and password in the Home Assistant connection."
      : wordProblem(problem).cure,
  };
}
