import { failure, type Problem, warning } from '../../common/explanation';

export const badSettings = (message: string): Problem => failure('ha/home-assistant-settings', { message });
export const connectionLost = (address: string): Problem => failure('ha/home-assistant-unreachable/lost', { address });
export const noWatchdog = (entityId: string): Problem => warning('watchdog/no-watchdog', { entityId });
export const notCovered = (entityIds: string[]): Problem => warning('watchdog/no-watchdog/gap', { entityIds });

/** `code` is Node's, or "HTTP_" with the status that came instead of a WebSocket. */
export function cannotConnect(address: string, code: string): Problem {
  const fault = code.replaceAll('_', ' ');
  if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code))
    return failure('ha/home-assistant-certificate', { address, fault: code });
  if (/EPROTO|ERR_SSL/.test(code)) return failure('ha/home-assistant-unreachable/no-tls', { address });
  if (/ENOTFOUND|EAI_/.test(code)) return failure('ha/home-assistant-unreachable/unknown-name', { address });
  if (code === 'HTTP_403') return failure('ha/home-assistant-unreachable/forbidden', { address });
  if (/^HTTP_[234]|^NOT_HOME_ASSISTANT/.test(code))
    return failure('ha/home-assistant-unreachable/no-websocket', { address, fault });
  if (code === 'ECONNREFUSED') return failure('ha/home-assistant-unreachable/refused', { address });
  if (code === 'ETIMEDOUT') return failure('ha/home-assistant-unreachable/silent', { address });
  return failure('ha/home-assistant-unreachable', { address, fault });
}

/** Told apart from the neighbourhood's broker, which has other settings and another cure. */
export function homeBrokerProblem(problem: Problem | undefined): Problem | undefined {
  if (!problem || !('key' in problem)) return problem;
  return { ...failure('ha/home-broker', { problem }), code: `home-${problem.code}` };
}
