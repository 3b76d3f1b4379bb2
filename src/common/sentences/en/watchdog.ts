import type { Coded, Format, ProblemText, Wordings } from '../wording';

export const reasons = {
  // Why a helper entity cannot be used.
  'watchdog/may-not-create': 'it is missing, and the token may not create it',
  'watchdog/disabled': 'it was disabled or renamed',
  'watchdog/not-active': ({ state = 'missing' }: { state?: string }) => `it is ${state}`,
  'watchdog/call-failed': ({ message }: { message: string }) => message,
} satisfies Wordings<string>;

export const problems = {
  'watchdog/no-heartbeat': ({ entityId, why }: { entityId: string; why: Coded }, format: Format) => ({
    status: 'no heartbeat',
    cause: `The heartbeat ${entityId} does not run (${format.reason(why)}), so nothing would be released if Node-RED stopped.`,
    cure: "Use an administrator's token, or create a Timer helper with that entity id in Home Assistant.",
  }),
  'watchdog/shared-heartbeat': ({ entityId }: { entityId: string }) => ({
    status: 'heartbeat shared',
    cause: `Something else also renews ${entityId}, so the watchdog would not notice this Node-RED stopping.`,
    cure: 'Give each Home Assistant connection its own heartbeat timer and watchdog automation.',
  }),
  'watchdog/no-watchdog': ({ entityId }: { entityId: string }) => ({
    status: 'no watchdog',
    cause: `No enabled automation watches ${entityId}, so nothing would be released if Node-RED stopped.`,
    cure: 'In Home Assistant open Settings, Automations & scenes, Blueprints, choose "Battery Commons watchdog" and save it.',
  }),
  'watchdog/no-watchdog/gap': ({ entityIds }: { entityIds: string[] }) => ({
    status: 'watchdog has a gap',
    cause: `The watchdog automation does not cover ${entityIds.join(', ')}.`,
    cure: 'Open the automation in Home Assistant and add what is missing.',
  }),
  'watchdog/no-watchdog/outdated': ({ entityIds }: { entityIds: string[] }) => ({
    status: 'watchdog has a gap',
    cause: `The watchdog's blueprint is an edited one of an earlier release, and cannot restore ${entityIds.join(', ')}.`,
    cure: "Replace blueprints/automation/battery_commons/watchdog.yaml in Home Assistant with this release's, and reload the automations.",
  }),
  'watchdog/watchdog-unseen': ({ message }: { message: string }) => ({
    status: 'watchdog not seen',
    cause: `Home Assistant did not show its automations (${message}), so the watchdog could not be checked.`,
    cure: "Use an administrator's token.",
  }),
  'watchdog/hold-unmarked': ({ entityId, mark }: { entityId: string; mark: string }) => ({
    status: 'hold not marked',
    cause: `The helper ${mark} could not be set, so the watchdog does not know that ${entityId} is held.`,
    cure: "Enable that helper in Home Assistant, or use an administrator's token.",
  }),
} satisfies Wordings<ProblemText>;
