// A broker account as lines of Mosquitto's password file and ACL. Everything else in those files stays as it is.
import { pbkdf2Sync, randomBytes } from 'node:crypto';
import { InputError } from '../../common/explanation';
import { topicMatches } from '../../platform/mqtt/in-process-bus';
import { FROM_HOME, homeTopic, offerTopic, TO_HOME } from '../../sharing/protocol/topics';

/** As `mosquitto_passwd`. The passwords are random and long, so more would only slow each login. */
const HASH_ROUNDS = 101;

export interface BrokerAccount {
  neighbourhoodId: string;
  isCoordinator: boolean;
  homeId?: string;
}

/** An id has no dots, so these never collide with each other. */
export function usernameOf({ neighbourhoodId, isCoordinator, homeId }: BrokerAccount): string {
  return isCoordinator ? `${neighbourhoodId}.coordinator` : `${neighbourhoodId}.home.${homeId}`;
}

export function newPassword(): string {
  return randomBytes(18).toString('base64url');
}

export function passwordLine(username: string, password: string): string {
  const salt = randomBytes(12);
  const hash = pbkdf2Sync(password, salt, HASH_ROUNDS, 64, 'sha512');
  return `${username}:$7$${HASH_ROUNDS}$${salt.toString('base64')}$${hash.toString('base64')}`;
}

export const isPasswordOf = (username: string, line: string): boolean => line.startsWith(`${username}:`);

const beginMark = (username: string): string => `# battery-commons: begin ${username}`;
const endMark = (username: string): string => `# battery-commons: end ${username}`;

export function aclBlock(account: BrokerAccount): string[] {
  const { neighbourhoodId, isCoordinator, homeId } = account;
  const username = usernameOf(account);
  const allow = (access: string, home: string, kinds: typeof FROM_HOME | typeof TO_HOME): string[] =>
    kinds.map((kind) => `topic ${access} ${homeTopic(neighbourhoodId, home, kind)}`);
  return [
    beginMark(username),
    `user ${username}`,
    // A coordinator reads offers too, to notice a second one.
    `topic ${isCoordinator ? 'readwrite' : 'read'} ${offerTopic(neighbourhoodId)}`,
    ...(isCoordinator ? [...allow('read', '+', FROM_HOME), ...allow('write', '+', TO_HOME)] : []),
    ...(homeId === undefined ? [] : [...allow('write', homeId, FROM_HOME), ...allow('read', homeId, TO_HOME)]),
    endMark(username),
  ];
}

const isUserLine = (line: string): boolean => /^\s*user\s/.test(line);

/** An empty block removes the account. */
export function withAclBlock(lines: readonly string[], username: string, block: string[], file: string): string[] {
  const find = (mark: string): number => lines.findIndex((line) => line.trim() === mark);
  const [begin, end] = [find(beginMark(username)), find(endMark(username))];
  if (begin < 0 && end < 0) return [...lines, ...block];
  if (begin < 0 || end < begin || lines.slice(begin, end).filter(isUserLine).length > 1)
    throw new InputError(
      `The marked lines of ${username} in ${file} were changed by hand. Remove them, and try again.`,
    );
  const after = lines.slice(end + 1);
  // Topic lines added below the block belong to its user, and must not pass to the user above it.
  const hasAddedTopics = after
    .find((line) => /^\s*(user|topic)\s/.test(line))
    ?.trim()
    .startsWith('topic');
  return [...lines.slice(0, begin), ...(block.length === 0 && hasAddedTopics ? [`user ${username}`] : block), ...after];
}

/** The numbers of lines outside our blocks that open a home's topics to others. */
export function leakingLines(lines: readonly string[], account: BrokerAccount): number[] {
  const { neighbourhoodId, homeId = 'home' } = account;
  const topics = [...FROM_HOME, ...TO_HOME].map((kind) => homeTopic(neighbourhoodId, homeId, kind));
  let isOurs = false;
  return lines.flatMap((line, index) => {
    if (line.startsWith('# battery-commons: ')) isOurs = line.includes(': begin ');
    const filter = /^\s*(?:topic|pattern)\s+(?:(?:read|write|readwrite)\s+)?(\S+)\s*$/.exec(line)?.[1];
    const isOpen = filter && [offerTopic(neighbourhoodId), ...topics].some((topic) => topicMatches(filter, topic));
    return isOpen && !isOurs ? [index + 1] : [];
  });
}
