import { z } from 'zod';
import { commonSettings, textSetting } from '../../src/platform/services/settings';
import { DEFAULT_NEIGHBOURHOOD } from '../../src/sharing/protocol/join-code';

export const neighbourhoodSettings = z.object({
  ...commonSettings,
  /** Such as mqtts://broker.local:8883. It replaces a join code's address. With neither, messages stay in this Node-RED. */
  brokerUrl: textSetting,
  /** The neighbourhood's name in the topics, the same for all its members. A join code brings its own. */
  neighbourhoodId: textSetting.transform((name) => name || DEFAULT_NEIGHBOURHOOD),
  /** The path of a private CA's certificate, for TLS. It replaces a join code's. */
  caFile: textSetting,
});

export const neighbourhoodCredentials = {
  /** From `battery-commons invite`. With it, nothing else is needed. */
  joinCode: { type: 'password' },
  /** For a broker whose accounts were made by hand. */
  username: { type: 'text' },
  password: { type: 'password' },
  /** What stood before the "@" in the broker's address. */
  brokerUrlLogin: { type: 'password' },
} as const;
