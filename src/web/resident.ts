// What a resident may see: what a Node-RED in their own home would show, and their own statements.
import type { Statement } from '../billing/logic/statement';
import type { Slot } from '../common/time';
import { createDirectory } from '../platform/services/directory';
import type { Host } from '../platform/services/service';
import type { OwnAccount } from './dashboard/model';

export type WebHost = Pick<Host, 'directory' | 'clock'>;

export interface Resident {
  homeIds: string[];
  /** One for each coordinator here that has one of the homes as a member. The home itself may run elsewhere. */
  accounts(): (OwnAccount & { statement(period: Slot): Promise<Statement> })[];
}

function ownAccounts({ directory }: WebHost, homeIds: string[]): ReturnType<Resident['accounts']> {
  const isOwn = ({ id }: { id: string }): boolean => homeIds.includes(id);
  return directory.coordinators.all().flatMap(({ accounts, view }) => {
    const { nodeId, timeZone, members } = view();
    const homes = members.filter(isOwn).map(({ id, name }) => ({ id, name }));
    async function statement(period: Slot): Promise<Statement> {
      const whole = await accounts.statement(period);
      return { ...whole, homes: whole.homes.filter(isOwn) };
    }
    return homes.length > 0 ? [{ placeId: nodeId, timeZone, homes, statement }] : [];
  });
}

/** The directory starts empty, so that whatever is added to it in future stays hidden until it is let in here. */
export function asResident(host: WebHost, homeIds: string[]): { host: WebHost; resident: Resident } {
  const directory = { ...createDirectory(), formats: host.directory.formats };
  const homes = host.directory.households.all().filter(({ id }) => homeIds.includes(id));
  for (const [index, home] of homes.entries()) directory.households.add(String(index), home);
  return { host: { clock: host.clock, directory }, resident: { homeIds, accounts: () => ownAccounts(host, homeIds) } };
}
