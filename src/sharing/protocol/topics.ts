export const PROTOCOL_VERSION = 1;

/**
 * The id of a home or neighbourhood, from its name: "Flat 2" is `flat-2`. Whatever could mean something in a topic,
 * an ACL or a file name is percent-encoded. An id is its own id.
 */
export function idOf(name: string): string {
  const encodeBytes = (character: string): string =>
    Array.from(new TextEncoder().encode(character), (byte) => `%${byte.toString(16).padStart(2, '0')}`).join('');
  return name
    .trim()
    .normalize('NFC')
    .toLowerCase()
    .replace(/\s+/g, '-')
    .replace(/%(?![0-9a-f]{2})|[^a-z0-9_%-]/gu, encodeBytes);
}

/** Only the home itself may write these, and only the coordinator read them. */
export const FROM_HOME = ['request', 'report'] as const;
/** Only the coordinator may write these, and only that home read them. */
export const TO_HOME = ['grant', 'receipt'] as const;
export type HomeTopicKind = (typeof FROM_HOME)[number] | (typeof TO_HOME)[number];

export function rootTopic(neighbourhoodId: string): string {
  return `battery-commons/v${PROTOCOL_VERSION}/${neighbourhoodId}`;
}

/** Written by the coordinator, and read by everyone. */
export function offerTopic(neighbourhoodId: string): string {
  return `${rootTopic(neighbourhoodId)}/offer`;
}

export function homeTopic(neighbourhoodId: string, homeId: string, kind: HomeTopicKind): string {
  return `${rootTopic(neighbourhoodId)}/homes/${homeId}/${kind}`;
}

/** Who a message is from or for. The broker's ACL vouches for this level, which is why no payload names a home. */
export function homeIdIn(topic: string): string {
  return topic.split('/')[4] ?? '';
}
