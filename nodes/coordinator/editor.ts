import { gridMeterFields } from '../shared/browser/entity-field';
import { always, choice, money, name, number, slotLength } from '../shared/browser/fields';
import type { Condition, Form } from '../shared/browser/form';
import { connectionRow } from '../shared/browser/home-rows';
import { note } from '../shared/browser/layout';
import { homeAssistantLink, neighbourhoodLink, nodeLink } from '../shared/browser/links';
import { runningNodes } from '../shared/browser/node-red';
import { membersField } from './browser/members';

const isLyapunov: Condition = ({ strategy }) => strategy === 'lyapunov';

export const coordinatorForm: Form = {
  type: 'commons-coordinator',
  title: 'coordinator',
  canvas: { icon: 'commons-coordinator.svg', color: '#a9cbe8' },
  label: () => 'Coordinator',
  rows: [
    name('Coordinator', { hint: 'The title of the dashboard.' }),
    neighbourhoodLink('Not needed when all households are in this Node-RED.'),
    nodeLink('tariff', 'Tariff', { isNeeded: always }),
    nodeLink('battery', 'Battery', { isNeeded: () => runningNodes('commons-battery').length > 0 }),
    choice('strategy', 'Strategy', [
      ['planned', 'Planned: from prices and the site’s past'],
      ['self-consumption', 'Self-consumption: store surplus, cover deficit'],
      ['lyapunov', 'Lyapunov: the paper’s rule'],
    ]),
    note(
      'warning',
      'On measured homes this rule saves less than an unmanaged inverter, and on dynamic prices it loses money. It is here for study.',
      isLyapunov,
    ),
    choice('sharing', 'Sharing', [
      ['pooled', 'Pooled: whoever needs it draws, and pays'],
      ['contribution', 'Contribution: as much as each put in'],
    ]),
    membersField,
  ],
  sections: [
    {
      title: 'Site meter',
      rows: [
        homeAssistantLink(),
        connectionRow,
        ...gridMeterFields('It sees all homes and the battery. Without it the homes are added up.'),
        number('importLimitKw', 'Import limit', 'kW', [0.1, 1e6], { hint: 'It is divided between the homes.' }),
        number('exportLimitKw', 'Export limit', 'kW', [0, 1e6], {
          hint: 'As set in the inverter. The battery keeps room for the peak, and appliances run in it.',
        }),
      ],
    },
    {
      title: 'Money',
      rows: [
        choice('metering', 'Metering', [
          ['site', 'One grid meter and one bill'],
          ['separate', 'Each home has its own supplier’s bill'],
        ]),
        money('feePerSharedKwh', 'Sharing fee', 'shared kWh', [0, 1e6]),
        money('standingChargePerDay', 'Standing charge', 'day', [0, 1e9]),
        number('commonLoadKw', 'Common load', 'kW', [0, 1e6], {
          placeholder: 'learned',
          hint: 'The most that the site uses outside the homes, such as a lift.',
        }),
      ],
    },
    {
      title: 'Advanced',
      rows: [
        slotLength('The households follow it.'),
        number('maxHomeKw', 'Most from one home', 'kW', [1, 1e6], {
          fallback: 100,
          hint: 'A higher reading is refused.',
        }),
        number('costWeight', 'Cost weight V', '', [1e-6, 1e9], { when: isLyapunov, placeholder: 'derived' }),
        number('targetLevelKwh', 'Target level θ', 'kWh', [0, 1e9], { when: isLyapunov, placeholder: 'derived' }),
      ],
    },
  ],
};
