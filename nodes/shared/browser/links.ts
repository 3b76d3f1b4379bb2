// Fields that name other nodes.
import { type FieldOptions, field } from './fields';
import { type Condition, type Field, isBlank, textOf } from './form';
import { type Choices, selectInput } from './inputs';
import { type EditorNode, HOME_ASSISTANT, linkedNode, NEIGHBOURHOOD, runningNodes } from './node-red';

function connection(key: string, label: string, nodeType: string, options: FieldOptions): Field {
  const goneFault = (nodeId: unknown): string | undefined =>
    isBlank(nodeId) || RED.nodes.node(textOf(nodeId)) ? undefined : 'That connection is gone. Choose another.';
  const all = { ...options, nodeType, isConnection: true };
  return field(key, label, all, (_input, dialog) => dialog.nativeInput(key), goneFault);
}

export function homeAssistantLink(): Field {
  const namesEntities: Condition = (values) => Object.keys(values).some((key) => key.endsWith('Entity') && values[key]);
  return connection('homeAssistant', 'Home Assistant', HOME_ASSISTANT, {
    hint: (values) => (values.homeAssistant ? undefined : 'Press + to connect. Without it, readings come by message.'),
    check: (values) => (!values.homeAssistant && namesEntities(values) ? 'Entities need a connection.' : undefined),
  });
}

export function neighbourhoodLink(hint: string): Field {
  return connection('neighbourhood', 'Neighbourhood', NEIGHBOURHOOD, { hint });
}

/** Left blank, a link to these stands for all of them. */
const isPooled = (noun: string): boolean => noun === 'battery';

function choicesFor(nodes: EditorNode[], noun: string, chosenId: string): Choices {
  const isOnOneTab = nodes.every(({ z }) => z === nodes[0]?.z);
  const labelOf = (node: EditorNode): string =>
    RED.utils.getNodeLabel(node) + (isOnOneTab ? '' : ` (${RED.nodes.workspace(node.z)?.label ?? 'subflow'})`);
  const [first, second] = nodes;
  const several = isPooled(noun) ? 'All of them' : 'Not chosen';
  const blank = first ? (second ? several : `The only one: ${labelOf(first)}`) : `No ${noun} node yet`;
  const isGone = chosenId !== '' && !nodes.some(({ id }) => id === chosenId);
  return [
    ['', blank],
    ...nodes.map((node) => [node.id, labelOf(node)] as const),
    ...(isGone ? [[chosenId, 'Deleted or disabled'] as const] : []),
  ];
}

/** `noun` is the key, and names the node type too. */
export function nodeLink(noun: string, label: string, options: FieldOptions & { isNeeded: Condition }): Field {
  const nodeType = `commons-${noun}`;
  const { isNeeded, ...rest } = options;
  const check: Field['check'] = (values) => {
    if (linkedNode(nodeType, values[noun])) return undefined;
    if (values[noun]) return `That ${noun} node is deleted or disabled. Choose another.`;
    if (!isNeeded(values) || (isPooled(noun) && runningNodes(nodeType).length > 1)) return undefined;
    return runningNodes(nodeType).length > 1 ? `Choose which ${noun}.` : `Drag a ${noun} node in from the palette.`;
  };
  return field(noun, label, { ...rest, nodeType, check }, (input) =>
    selectInput(choicesFor(runningNodes(nodeType), noun, textOf(input.value)), input),
  );
}
