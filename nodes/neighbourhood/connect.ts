import { failure, messageOf, type Problem } from '../../src/common/explanation';
import { readAuthority } from '../../src/platform/mqtt/authority';
import type { Neighbourhood } from '../../src/platform/mqtt/bus';
import { createMqttBus } from '../../src/platform/mqtt/mqtt-bus';
import { parseSettings } from '../../src/platform/services/settings';
import { DEFAULT_NEIGHBOURHOOD, decodeJoinCode, type Invitation } from '../../src/sharing/protocol/join-code';
import { idOf } from '../../src/sharing/protocol/topics';
import { withLogin } from '../shared/address-login';
import { type neighbourhoodCredentials, neighbourhoodSettings } from './settings';

export type NeighbourhoodCredentials = Partial<Record<keyof typeof neighbourhoodCredentials, string>>;

export interface NeighbourhoodConnection {
  neighbourhood: Neighbourhood;
  close(): Promise<void>;
}

/** Its households carry on alone, and show why. */
function unusable(problem: Problem, known?: Invitation): NeighbourhoodConnection {
  const nothing = (): void => {};
  const bus = {
    publish: nothing,
    subscribe: () => nothing,
    onConnect: () => nothing,
    problem: () => problem,
  };
  const neighbourhood = { id: known?.neighbourhoodId ?? DEFAULT_NEIGHBOURHOOD, memberId: known?.memberId, bus };
  return { neighbourhood, close: async () => {} };
}

/** Never throws: what is wrong becomes the bus's problem. */
export function connectNeighbourhood(
  saved: unknown,
  credentials: NeighbourhoodCredentials,
  local: Neighbourhood,
  onError: (error: unknown) => void,
): NeighbourhoodConnection {
  let invitation: Invitation | undefined;
  try {
    if (credentials.joinCode?.trim()) invitation = decodeJoinCode(credentials.joinCode);
  } catch (error) {
    return unusable(failure('broker/bad-join-code', { message: messageOf(error) }));
  }
  try {
    const { brokerUrl, neighbourhoodId, caFile } = parseSettings(neighbourhoodSettings, saved);
    const url = withLogin(brokerUrl, credentials.brokerUrlLogin) || invitation?.url;
    if (url === undefined) return { neighbourhood: local, close: async () => {} };
    const { username, password } = invitation ?? credentials;
    const bus = createMqttBus({
      url,
      username,
      password,
      ca: caFile ? readAuthority(caFile) : invitation?.ca,
      onError,
    });
    const id = invitation?.neighbourhoodId ?? idOf(neighbourhoodId);
    return { neighbourhood: { id, memberId: invitation?.memberId, bus }, close: bus.close };
  } catch (error) {
    return unusable(failure('broker/bad-settings', { message: messageOf(error) }), invitation);
  }
}
