import { nothing } from 'lit-html';
import { DEFAULT_HEARTBEAT_ENTITY } from '../../src/platform/home-assistant/entity-ids';
import { brokerFault, credential, name, number, text } from '../shared/browser/fields';
import { type Dialog, type Form, textOf, type Values } from '../shared/browser/form';
import { connectionFailure, watchdogRow } from '../shared/browser/home-rows';
import { button, labelledRow, note, notice } from '../shared/browser/layout';
import { addressLogin } from '../shared/browser/logins';
import { HOME_ASSISTANT } from '../shared/browser/node-red';

function connectionState(dialog: Dialog): unknown {
  const { url, token } = dialog.values;
  // Leaving a field is what starts the check, and pressing the button leaves it.
  const check = labelledRow({ id: dialog.idOf('check'), control: button('fa-plug', 'Check', dialog.redraw) });
  if (url && !token) return check;
  const { answer, error } = dialog.lookUp('home', {});
  if (error) return url || token ? connectionFailure(dialog) : nothing;
  if (!answer) return notice('plain', 'Connecting…');
  const facts = [`${answer.entityCount} entities`, answer.timeZone, answer.currency].filter(Boolean).join(', ');
  return notice('good', `${answer.address ? 'Connected' : 'Connected through the add-on'}: ${facts}.`);
}

function urlFault({ url }: Values): string | undefined {
  return /^eyJ[\w-]+\.eyJ/.test(textOf(url).trim()) ? 'This is a token. It belongs in the next field.' : undefined;
}

function patternFault(value: unknown, pattern: RegExp, example: string): string | undefined {
  const typed = textOf(value).trim();
  return typed === '' || pattern.test(typed) ? undefined : `Enter something like ${example}.`;
}

export const homeAssistantForm: Form = {
  type: HOME_ASSISTANT,
  title: 'Home Assistant',
  label: () => 'Home Assistant',
  rows: [
    text('url', 'URL', {
      placeholder: 'http://homeassistant.local:8123',
      hint: 'Inside Home Assistant’s Node-RED add-on, leave the URL and the token empty.',
      check: urlFault,
    }),
    addressLogin(
      'url',
      'Login in URL',
      'Moved here from the URL. Home Assistant takes only the token, so it is not sent.',
    ),
    credential('token', 'Token', 'password', {
      hint: 'A long-lived access token of an administrator. Make one in your profile, under Security.',
    }),
    name('Home Assistant'),
    { view: connectionState },
    watchdogRow(
      'gives appliances their power back and returns the battery to normal',
      ({ url, token }) => !url || !!token,
    ),
  ],
  sections: [
    {
      title: 'Show our entities in Home Assistant',
      rows: [
        note('plain', 'Use the broker of Home Assistant’s MQTT integration, not the neighbourhood’s.'),
        text('brokerUrl', 'Broker', {
          placeholder: 'mqtt://homeassistant.local',
          check: ({ brokerUrl }) => brokerFault(brokerUrl),
        }),
        addressLogin(
          'brokerUrl',
          'Login in address',
          'Moved here from the address. It replaces the user and password.',
        ),
        credential('brokerUsername', 'Broker user', 'text'),
        credential('brokerPassword', 'Broker password', 'password'),
        text('discoveryPrefix', 'Discovery prefix', {
          fallback: 'homeassistant',
          check: ({ discoveryPrefix }) => patternFault(discoveryPrefix, /^[\w-]+(\/[\w-]+)*$/, 'homeassistant'),
        }),
      ],
    },
    {
      title: 'Advanced',
      rows: [
        text('heartbeatEntity', 'Heartbeat', {
          fallback: DEFAULT_HEARTBEAT_ENTITY,
          hint: 'A timer, made for you. Each connection to one Home Assistant needs its own.',
          check: ({ heartbeatEntity }) =>
            patternFault(heartbeatEntity, /^timer\.[a-z0-9]+(_[a-z0-9]+)*$/, DEFAULT_HEARTBEAT_ENTITY),
        }),
        number('heartbeatSeconds', 'Heartbeat time-out', 'seconds', [3, 3600], {
          fallback: 180,
          hint: 'The watchdog acts this long after our last sign of life.',
        }),
      ],
    },
  ],
};
