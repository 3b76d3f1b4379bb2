import { messageOf, type Problem } from '../../common/explanation';

/** MQTT 3.1.1's return codes for a bad password and for "not authorised". */
const LOGIN_REFUSALS: unknown[] = [4, 5];
const NETWORK_FAULTS: Record<string, string> = {
  ECONNREFUSED: 'nothing listens there',
  ENOTFOUND: 'there is no such host',
  EAI_AGAIN: 'its name cannot be looked up',
  ECONNRESET: 'it closed the connection',
};

const error = (code: string, status: string, cause: string, cure: string): Problem => ({
  code,
  severity: 'error',
  status,
  cause,
  cure,
});

export function badBrokerAddress(): Problem {
  // The text is not repeated, since it may hold a password.
  const cure = 'Write it like mqtt://broker.local:1883, or mqtts://broker.local:8883 for TLS.';
  return error('broker-address', 'bad broker address', "The MQTT broker's address cannot be read.", cure);
}

export function subscriptionRefused(address: string, filter: string): Problem {
  const cause = `The MQTT broker at ${address} does not let this account read ${filter}.`;
  return error('broker-subscription', 'topic refused', cause, "Allow it in the broker's ACL, and reload the broker.");
}

/** `fault` is absent when the connection merely closed. */
export function connectionProblem(address: string, fault: unknown): Problem {
  const code = (fault as { code?: unknown } | undefined)?.code;
  const broker = `The MQTT broker at ${address}`;
  if (LOGIN_REFUSALS.includes(code)) {
    const cure =
      'Check the join code, or the user and password, and that the broker was reloaded after they were added.';
    return error('broker-login', 'login refused', `${broker} refused the login.`, cure);
  }
  if (/CERT|SIGNATURE|ISSUER|INVALID_CA/.test(String(code))) {
    const cause = `${broker} has a certificate that is not trusted: ${messageOf(fault)}.`;
    const cure = "Give its CA's certificate, use the host name that is in its certificate, and check the clock.";
    return error('broker-certificate', 'bad certificate', cause, cure);
  }
  const why = NETWORK_FAULTS[String(code ?? (fault ? '' : 'ECONNRESET'))] ?? messageOf(fault).split('\n')[0];
  const cure = 'Check that it runs, its address and port, and mqtt:// or mqtts://. The connection returns by itself.';
  return error('broker-unreachable', 'broker unreachable', `${broker} cannot be reached: ${why}.`, cure);
}
