import { failure, messageOf, type Problem } from '../../common/explanation';

/** MQTT 3.1.1's return codes for a bad password and for "not authorised". */
const LOGIN_REFUSALS: unknown[] = [4, 5];

/** `error` is absent when the connection merely closed. */
export function connectionProblem(address: string, error: unknown): Problem {
  const code = (error as { code?: unknown } | undefined)?.code;
  if (LOGIN_REFUSALS.includes(code)) return failure('broker/broker-login', { address });
  const fault = String(code ?? (error ? '' : 'ECONNRESET'));
  const message = messageOf(error);
  if (/CERT|SIGNATURE|ISSUER|INVALID_CA/.test(fault)) return failure('broker/broker-certificate', { address, message });
  return failure('broker/broker-unreachable', { address, fault, message: message.split('\n')[0] ?? '' });
}
