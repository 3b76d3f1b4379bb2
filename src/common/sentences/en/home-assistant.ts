import type { Coded, Format, ProblemText, Wordings } from '../wording';

const EXAMPLE = 'such as http://homeassistant.local:8123';
const CORRECT_IT = 'Correct it in the Home Assistant connection and deploy.';
const CHECK_URL = 'Check that it is running, and the URL with its port and its http or https. We keep trying.';
const NEW_TOKEN =
  'In Home Assistant open your profile, then Security, and create a long-lived access token. ' +
  'Paste it into the Home Assistant connection and deploy.';

export const problems = {
  'ha/home-assistant-settings': ({ message }: { message: string }) => ({
    status: 'check HA settings',
    cause: message,
    cure: CORRECT_IT,
  }),
  'ha/home-assistant-settings/bad-url': {
    status: 'check HA settings',
    cause: `The URL of Home Assistant is not an address ${EXAMPLE}.`,
    cure: CORRECT_IT,
  },
  'ha/home-assistant-settings/no-url': {
    status: 'check HA settings',
    cause: `Outside Home Assistant's Node-RED add-on the connection needs a URL, ${EXAMPLE}.`,
    cure: CORRECT_IT,
  },
  'ha/home-assistant-token/missing': {
    status: 'no HA token',
    cause: 'The Home Assistant connection has no usable access token.',
    cure: NEW_TOKEN,
  },
  'ha/home-assistant-token/refused': ({ address }: { address: string }) => ({
    status: 'HA token refused',
    cause: `Home Assistant at ${address} refused the access token.`,
    cure: NEW_TOKEN,
  }),
  'ha/home-assistant-starting': ({ address }: { address: string }) => ({
    status: 'HA is starting',
    cause: `Home Assistant at ${address} is starting or stopping.`,
    cure: 'We carry on by ourselves once it runs.',
  }),
  'ha/home-assistant-certificate': ({ address, fault }: { address: string; fault: string }) => ({
    status: 'HA certificate',
    cause: `The TLS certificate of Home Assistant at ${address} is not trusted (${fault}).`,
    cure: 'Use the name that the certificate was made for, renew it, or name your own CA file in NODE_EXTRA_CA_CERTS.',
  }),
  'ha/home-assistant-unreachable/lost': ({ address }: { address: string }) => ({
    status: 'HA disconnected',
    cause: `The connection to Home Assistant at ${address} was lost.`,
    cure: 'Check that it is running. We reconnect by ourselves.',
  }),
  'ha/home-assistant-unreachable/no-tls': ({ address }: { address: string }) => ({
    status: 'HA unreachable',
    cause: `Home Assistant at ${address} cannot be reached: it does not speak TLS.`,
    cure: 'Begin the URL with http://.',
  }),
  'ha/home-assistant-unreachable/unknown-name': ({ address }: { address: string }) => ({
    status: 'HA unreachable',
    cause: `Home Assistant at ${address} cannot be reached: its name is not known.`,
    cure: 'Check the spelling of the URL, or use the IP address.',
  }),
  'ha/home-assistant-unreachable/forbidden': ({ address }: { address: string }) => ({
    status: 'HA forbids us',
    cause: `Home Assistant at ${address} cannot be reached: it forbids this machine (HTTP 403).`,
    cure: 'Remove this machine from ip_bans.yaml and restart Home Assistant, or check the proxy before it.',
  }),
  'ha/home-assistant-unreachable/no-websocket': ({ address, fault }: { address: string; fault: string }) => ({
    status: 'HA unreachable',
    cause: `Home Assistant at ${address} cannot be reached: what answers there is not its WebSocket API (${fault}).`,
    cure: 'Use the address that opens Home Assistant in a browser. A proxy before it must pass WebSockets on.',
  }),
  'ha/home-assistant-unreachable/refused': ({ address }: { address: string }) => ({
    status: 'HA unreachable',
    cause: `Home Assistant at ${address} cannot be reached: the connection was refused.`,
    cure: CHECK_URL,
  }),
  'ha/home-assistant-unreachable/silent': ({ address }: { address: string }) => ({
    status: 'HA unreachable',
    cause: `Home Assistant at ${address} cannot be reached: it does not answer.`,
    cure: CHECK_URL,
  }),
  'ha/home-assistant-unreachable': ({ address, fault }: { address: string; fault: string }) => ({
    status: 'HA unreachable',
    cause: `Home Assistant at ${address} cannot be reached: the connection failed (${fault}).`,
    cure: CHECK_URL,
  }),
  'ha/ha-connecting': {
    status: 'connecting',
    cause: 'Home Assistant has not answered yet.',
    cure: 'This clears by itself.',
  },
  /** Its code is that of the broker's problem, with "home-" in front. */
  'ha/home-broker': ({ problem }: { problem: Coded }, format: Format) => {
    const { status, cause, cure } = format.problem(problem);
    return {
      status,
      cause: `Our entities do not reach Home Assistant. ${cause}`,
      cure:
        problem.code === 'broker-login'
          ? "Check the broker's user and password in the Home Assistant connection."
          : cure,
    };
  },
} satisfies Wordings<ProblemText>;
