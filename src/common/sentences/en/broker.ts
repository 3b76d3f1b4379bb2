import type { ProblemText, Wordings } from '../wording';

const NETWORK_FAULTS: Record<string, string> = {
  ECONNREFUSED: 'nothing listens there',
  ENOTFOUND: 'there is no such host',
  EAI_AGAIN: 'its name cannot be looked up',
  ECONNRESET: 'it closed the connection',
};

export const problems = {
  /** The address is not repeated, since it may hold a password. */
  'broker/broker-address': {
    status: 'bad broker address',
    cause: "The MQTT broker's address cannot be read.",
    cure: 'Write it like mqtt://broker.local:1883, or mqtts://broker.local:8883 for TLS.',
  },
  'broker/broker-subscription': ({ address, filter }: { address: string; filter: string }) => ({
    status: 'topic refused',
    cause: `The MQTT broker at ${address} does not let this account read ${filter}.`,
    cure: "Allow it in the broker's ACL, and reload the broker.",
  }),
  'broker/broker-login': ({ address }: { address: string }) => ({
    status: 'login refused',
    cause: `The MQTT broker at ${address} refused the login.`,
    cure: 'Check the join code, or the user and password, and that the broker was reloaded after they were added.',
  }),
  'broker/broker-certificate': ({ address, message }: { address: string; message: string }) => ({
    status: 'bad certificate',
    cause: `The MQTT broker at ${address} has a certificate that is not trusted: ${message}.`,
    cure: "Give its CA's certificate, use the host name that is in its certificate, and check the clock.",
  }),
  'broker/broker-unreachable': ({ address, fault, message }: { address: string; fault: string; message: string }) => ({
    status: 'broker unreachable',
    cause: `The MQTT broker at ${address} cannot be reached: ${NETWORK_FAULTS[fault] ?? message}.`,
    cure: 'Check that it runs, its address and port, and mqtt:// or mqtts://. The connection returns by itself.',
  }),
  'broker/bad-join-code': ({ message }: { message: string }) => ({
    status: 'bad join code',
    cause: message,
    cure: 'Paste the whole code into the neighbourhood node again, or ask for a new one.',
  }),
  'broker/bad-settings': ({ message }: { message: string }) => ({
    status: 'bad broker settings',
    cause: message,
    cure: 'Correct it in the neighbourhood node, and deploy.',
  }),
} satisfies Wordings<ProblemText>;
