import { html, nothing } from 'lit-html';
import { idOf } from '../../../src/sharing/protocol/topics';
import { type Dialog, type Field, isBlank, textOf, type Values } from '../../shared/browser/form';
import { numberFault, numberIn, savedNumber, textInput } from '../../shared/browser/inputs';
import { button, faultLine } from '../../shared/browser/layout';
import { editorsFor, type ItemEditor, itemsIn } from '../../shared/browser/list';

const shareOf = ({ share }: Values): number => (isBlank(share) ? 1 : numberIn(share));

/** By member. */
function faultsOf(members: Values[]): (string | undefined)[] {
  const seen = new Set<string>();
  return members.map(({ name, share, joined, left, connectionKw, exportLimitKw }) => {
    const id = idOf(textOf(name));
    if (id === '') return 'Give the home a name.';
    if (seen.has(id)) return 'This home is listed twice.';
    seen.add(id);
    if (left && textOf(joined) > textOf(left)) return 'Its last day is before its first.';
    return (
      numberFault(share, [0, 1e9]) ?? numberFault(connectionKw, [0.1, 1e6]) ?? numberFault(exportLimitKw, [0, 1e6])
    );
  });
}

function memberRow({ item, input, removeButton }: ItemEditor, totalShare: number, fault?: string): unknown {
  const percent = item.left ? Number.NaN : (100 * shareOf(item)) / totalShare;
  return html`<div class="commons-members">
      ${textInput(input('name', 'Name', { placeholder: 'Flat 2' }))}
      ${textInput(input('share', 'Share', { placeholder: '1' }))}
      <span class="commons-hint">${Number.isFinite(percent) ? `${Math.round(percent)}%` : ''}</span>
      ${textInput(input('joined', 'First day', { type: 'date' }))}
      ${textInput(input('left', 'Last day', { type: 'date' }))}${removeButton}
    </div>
    <div class="commons-member-limits">
      <span class="commons-hint">Its own limits, in kW</span>
      ${textInput(input('connectionKw', 'Connection in kW', { placeholder: 'Connection' }))}
      ${textInput(input('exportLimitKw', 'Export limit in kW', { placeholder: 'Export' }))}
    </div>${faultLine(fault)}`;
}

function view({ values, set }: Dialog): unknown {
  const members = itemsIn(values.members);
  const faults = faultsOf(members);
  const totalShare = members.reduce((sum, member) => sum + (member.left ? 0 : shareOf(member)), 0);
  const editors = editorsFor(members, 'member', (changed) => set({ members: changed }));
  const heading = html`<div class="commons-members commons-heading" aria-hidden="true">
    <span>Home</span><span>Share</span><span></span><span>First day</span><span>Last day</span>
  </div>`;
  const hint = values.neighbourhood
    ? 'Only these homes are admitted. Name each as it was invited. When one moves out, give it a last day.'
    : 'Every household node here is a member with a share of 1, unless you list it.';
  return html`<fieldset><legend>Members</legend><p class="commons-hint">${hint}</p>
    ${members.length > 0 ? heading : nothing}
    ${editors.map((editor, index) => memberRow(editor, totalShare, faults[index]))}
    ${button('fa-plus', 'Add a member', () => set({ members: [...members, { name: '', share: 1, joined: '', left: '' }] }))}
  </fieldset>`;
}

function savedMember({ connectionKw, exportLimitKw, ...member }: Values): Values {
  const limits = Object.entries({ connectionKw, exportLimitKw }).filter(([, value]) => !isBlank(value));
  const savedLimits = Object.fromEntries(limits.map(([key, value]) => [key, savedNumber(value)]));
  return { ...member, share: savedNumber(member.share), ...savedLimits };
}

export const membersField: Field = {
  key: 'members',
  label: 'Members',
  fallback: [],
  view,
  check: ({ members }) => faultsOf(itemsIn(members)).find(Boolean),
  toSaved: (members) => itemsIn(members).map(savedMember),
};
