import { hostname } from 'node:os';
import { resolve } from 'node:path';
import { InputError } from '../../common/explanation';
import { parseBrokerUrl } from '../../platform/mqtt/address';
import { readAuthority } from '../../platform/mqtt/authority';
import { DEFAULT_NEIGHBOURHOOD, encodeJoinCode, MOST_JOIN_CODE_LENGTH } from '../../sharing/protocol/join-code';
import { idOf } from '../../sharing/protocol/topics';
import type { Command } from '../command';
import {
  aclBlock,
  type BrokerAccount,
  isPasswordOf,
  leakingLines,
  newPassword,
  passwordLine,
  usernameOf,
  withAclBlock,
} from '../invite/accounts';
import { type BrokerFile, openBrokerFile } from '../invite/broker-file';
import { type ParsedFlags, parseFlags } from '../parse-flags';

const MOST_NAME_LENGTH = 200;
const RELOAD = 'Reload the broker: systemctl reload mosquitto';

const OPTIONS = {
  broker: { type: 'string' },
  ca: { type: 'string' },
  neighbourhood: { type: 'string', default: DEFAULT_NEIGHBOURHOOD },
  'password-file': { type: 'string', default: '/etc/mosquitto/passwd' },
  'acl-file': { type: 'string', default: '/etc/mosquitto/acl' },
  coordinator: { type: 'boolean', default: false },
  replace: { type: 'boolean', default: false },
  revoke: { type: 'boolean', default: false },
} as const;

type Flags = ParsedFlags<typeof OPTIONS>['values'];

function checkedId(name: string, what: string): string {
  if (name.trim() === '' || name.length > MOST_NAME_LENGTH)
    throw new InputError(`${what} must have 1 to ${MOST_NAME_LENGTH} characters.`);
  return idOf(name);
}

function accountOf(names: readonly string[], flags: Flags): BrokerAccount {
  const [name] = names;
  if (names.length > 1)
    throw new InputError(`Invite one home at a time, and quote a name with spaces: "${names.join(' ')}".`);
  if (name === undefined && !flags.coordinator) throw new InputError('Name the home: battery-commons invite "Flat 2".');
  return {
    neighbourhoodId: checkedId(flags.neighbourhood, '--neighbourhood'),
    isCoordinator: flags.coordinator,
    homeId: name === undefined ? undefined : checkedId(name, "The home's name"),
  };
}

function brokerOf(flags: Flags): { url: string; ca?: string } {
  const url = parseBrokerUrl(flags.broker ?? `${flags.ca ? 'mqtts' : 'mqtt'}://${hostname()}`);
  if (!url || url.username) throw new InputError('--broker must be an address such as mqtts://broker.local:8883.');
  if (flags.ca && !isEncrypted(url.href))
    throw new InputError('--ca needs a --broker that begins with mqtts:// or wss://.');
  return { url: url.href, ca: flags.ca ? readAuthority(flags.ca) : undefined };
}

const isEncrypted = (url: string): boolean => /^(mqtts|wss):/.test(url);

function cautionsAbout(passwords: BrokerFile, acl: BrokerFile, account: BrokerAccount): string[] {
  const leaks = leakingLines(acl.lines, account);
  const created = [passwords, acl].filter(({ isNew }) => isNew).map(({ path }) => path);
  return [
    created.length > 0 &&
      `Created ${created.join(' and ')}. The broker's user must be able to read them, and mosquitto.conf needs:\n` +
        `  allow_anonymous false\n  password_file ${passwords.path}\n  acl_file ${acl.path}`,
    acl.isNew && passwords.lines.length > 0 && 'With an ACL, the other users of this broker need lines in it too.',
    leaks.length > 0 && `${acl.path}, line ${leaks.join(', ')}: lets others read or write the neighbourhood's topics.`,
  ].filter((caution) => caution !== false);
}

/** Without a password it removes the account. Nothing changes unless both files can be written. */
function writeAccount(account: BrokerAccount, password: string | undefined, flags: Flags): string[] {
  if (resolve(flags['password-file']) === resolve(flags['acl-file']))
    throw new InputError('--password-file and --acl-file must be two files.');
  const username = usernameOf(account);
  const passwords = openBrokerFile(flags['password-file']);
  let acl: BrokerFile | undefined;
  try {
    acl = openBrokerFile(flags['acl-file']);
    const others = passwords.lines.filter((line) => !isPasswordOf(username, line));
    const exists = others.length < passwords.lines.length;
    if (!password && !exists) throw new InputError(`There is no account ${username} in ${passwords.path}.`);
    if (password && exists && !flags.replace)
      throw new InputError(
        `${username} is invited already. Add --replace for a new join code, which ends the old one.`,
      );
    acl.stage(withAclBlock(acl.lines, username, password ? aclBlock(account) : [], acl.path));
    passwords.stage(password ? [...others, passwordLine(username, password)] : others);
    // In this order, a command that was cut short between the two can simply be repeated.
    acl.commit();
    passwords.commit();
    return password ? cautionsAbout(passwords, acl, account) : [];
  } finally {
    passwords.abandon();
    acl?.abandon();
  }
}

function nextSteps(name: string | undefined, { isCoordinator }: BrokerAccount): string {
  const steps = [
    RELOAD,
    ...(name === undefined ? [] : [`Add "${name}" to the members in the coordinator node.`]),
    isCoordinator
      ? "Paste the code into the neighbourhood node of the coordinator's Node-RED."
      : 'Send them the code privately, as it holds their password. They paste it into their neighbourhood node.',
  ];
  return `\nNext:\n${steps.map((step, index) => `  ${index + 1}. ${step}\n`).join('')}`;
}

export const command: Command = {
  usage: `Usage: battery-commons invite NAME [OPTIONS]

Gives a home an account on a Mosquitto 2 broker that reaches only its own topics, and prints its join code.
Run it on the broker's machine. Other lines in the two files stay as they are.

  --broker URL            Where neighbours reach the broker. The default is mqtt:// and this machine's name
  --ca FILE               A private CA's certificate, for mqtts://. It travels in the join code
  --neighbourhood NAME    Default: ${DEFAULT_NEIGHBOURHOOD}
  --password-file FILE    Default: ${OPTIONS['password-file'].default}
  --acl-file FILE         Default: ${OPTIONS['acl-file'].default}
  --coordinator           The coordinator's account. NAME is then the household in the same Node-RED, if there is one
  --replace               A new join code for a home that has one. The old one stops working
  --revoke                Remove the account`,

  async run(args, terminal) {
    const { values: flags, positionals } = parseFlags('invite', args, OPTIONS);
    const account = accountOf(positionals, flags);
    const { neighbourhoodId, homeId: memberId } = account;
    const username = usernameOf(account);
    if (flags.revoke) {
      writeAccount(account, undefined, flags);
      terminal.err(`Removed ${username}.\n${RELOAD}\n`);
      if (!flags.coordinator) terminal.err("Then give the member's last day in the coordinator node.\n");
      return 0;
    }
    const broker = brokerOf(flags);
    const password = newPassword();
    const code = encodeJoinCode({ ...broker, neighbourhoodId, memberId, username, password });
    if (code.length > MOST_JOIN_CODE_LENGTH)
      throw new InputError("--ca holds too many certificates for a join code. Give only the broker's own CA.");
    for (const caution of writeAccount(account, password, flags)) terminal.err(`${caution}\n\n`);
    const privacy = isEncrypted(broker.url) ? '' : ' (not encrypted: use it only on a network that you trust)';
    terminal.err(`Join code for ${username} at ${broker.url}${privacy}:\n\n`);
    terminal.out(`${code}\n`);
    terminal.err(nextSteps(positionals[0], account));
    return 0;
  },
};
