import { nothing } from 'lit-html';
import { STORED_SECRET } from '../shared/browser/access';
import { brokerFault, credential, name, text } from '../shared/browser/fields';
import { type Dialog, type Form, textOf } from '../shared/browser/form';
import { notice } from '../shared/browser/layout';
import { addressLogin } from '../shared/browser/logins';
import { NEIGHBOURHOOD } from '../shared/browser/node-red';

function joinCodeState(dialog: Dialog): unknown {
  const code = textOf(dialog.values.joinCode);
  if (code === STORED_SECRET) return notice('good', 'A join code is stored.');
  if (code === '' && !dialog.values.brokerUrl)
    return notice('plain', 'With no join code and no broker, messages stay inside this Node-RED.');
  const { answer, error } = code === '' ? {} : dialog.lookUp('join-code', { code });
  if (error) return notice('fault', error);
  if (!answer) return nothing;
  return notice('good', `Joins “${answer.neighbourhoodId}” as ${answer.memberId ?? 'its coordinator'}.`);
}

export const neighbourhoodForm: Form = {
  type: NEIGHBOURHOOD,
  title: 'neighbourhood',
  label: () => 'Neighbourhood',
  rows: [
    credential('joinCode', 'Join code', 'password', {
      hint: 'Paste the code from whoever runs the coordinator. Nothing else is needed.',
    }),
    name('Neighbourhood'),
    { view: joinCodeState },
  ],
  sections: [
    {
      title: 'Set the broker by hand',
      rows: [
        text('brokerUrl', 'Broker', {
          placeholder: 'mqtts://broker.local:8883',
          hint: 'It replaces the address in a join code.',
          check: ({ brokerUrl }) => brokerFault(brokerUrl),
        }),
        addressLogin('brokerUrl', 'Login in address', 'Moved here from the address. It replaces any other login.'),
        text('neighbourhoodId', 'Neighbourhood', { fallback: 'commons', hint: 'The same for all members.' }),
        credential('username', 'User', 'text'),
        credential('password', 'Password', 'password'),
        text('caFile', 'CA file', { hint: 'The path of a private CA’s certificate, for TLS.' }),
      ],
    },
  ],
};
